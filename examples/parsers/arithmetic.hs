-- Sums and products: each level of the grammar is a parser
import Parsing

expr :: Parser Int
expr = do t <- term
          do symbol "+"
             e <- expr
             return (t + e)
           <|> return t

term :: Parser Int
term = do f <- factor
          do symbol "*"
             t <- term
             return (f * t)
           <|> return f

factor :: Parser Int
factor = do symbol "("
            e <- expr
            symbol ")"
            return e
          <|> natural

eval :: String -> Int
eval xs = fst (head (parse expr xs))

parse expr "2*3+4"
parse expr "2 * (3 + 4)"
parse expr "2*3^4"
eval "1 + 2 * 3"
