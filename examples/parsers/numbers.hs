-- A list of numbers, with spaces anywhere

numbers :: Parser [Int]
numbers = do symbol "["
             n <- natural
             ns <- many (do symbol ","
                            natural)
             symbol "]"
             return (n:ns)

parse numbers " [1, 2, 3] and more"
parse numbers "[1, 2,]"
