-- A choice falls back, and gives back what was consumed

assignment = do x <- letter
                char '='
                return [x]

word = many1 letter

parse (assignment <|> word) "ab"
parse (assignment <|> word) "a=1"
