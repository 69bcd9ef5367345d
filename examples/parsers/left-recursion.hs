-- A left-recursive parser never ends, and how to mend it

-- expr ::= expr - nat | nat, copied as it stands.
expr = do a <- expr
          char '-'
          b <- nat
          return (a - b)
        <|> nat

-- Read one number first, and then the rest. It still groups to the left.
mended = nat >>= rest

rest a = do char '-'
            b <- nat
            rest (a - b)
          <|> return a

parse expr "7-2-1"
parse mended "7-2-1"
