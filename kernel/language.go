package kernel

const languageCard = `Declarations end with ; and stay for later cells.
  fact :: Int -> Int = λn. if n = 0 then 1 else n * fact (n - 1);
  let twice f x = f (f x);                          -- its type is inferred
  let rec len xs = case xs of { [] -> 0; _ : t -> 1 + len t };
  data Tree a = Leaf | Node (Tree a) a (Tree a);

A term on its own shows its value and type. An assert checks one.
  twice fact 3;
  assert len [1, 2] = 2;                            -- numbers
  assert (1, [True]) => (1, True : []);             -- any values

Terms      λx. t   \x y -> t   λ!x. t   rec f. t   f x   let x = t in u
           if c then t else u   case t of { pattern -> u; … }
Values     42   True   []   x : xs   [1, 2]   (1, True)   Node Leaf 1 Leaf
Types      Int   Bool   a   a -> b   [a]   (a, b)   Tree a
Operators  loosest first:  or   and   not   = /= < <= > >=   :   + -   * / %

Evaluation is lazy, Int has 32 bits, and nothing is predefined.
For λ, type \ or type \lambda and press Tab.`

// keywordHelp is the help on a word or sign of the language, or "".
func keywordHelp(word string) string {
	switch word {
	case "λ", "lambda":
		return "λx. t\nThe function that takes x to t. Also written \\x -> t. λx y. t takes two arguments,\nand λ!x. t evaluates its argument first."
	case "rec":
		return "rec f. t\nThe term t, in which f stands for the whole of rec f. t.\n  rec f. λn. if n = 0 then 1 else n * f (n - 1)"
	case "let", "in":
		return "let f x = t;   let rec f x = t;   let x = t in u\nA definition whose type is inferred. With `in`, it is local to u. It may use itself only with `rec`."
	case "if", "then", "else":
		return "if c then t else u\nEvaluates c, a Bool, and then one of t and u, which have the same type."
	case "case", "of":
		return "case t of { pattern -> u; … }\nThe first arm whose pattern matches t.\n  case xs of { [] -> 0; [x] -> x; _ : y : _ -> y }"
	case "data":
		return "data T a = C1 fields | C2 fields;\nA new type and its constructors. Fields are evaluated only when they are needed.\n  data Maybe a = Nothing | Just a;"
	case "assert", "=>":
		return "assert t;   assert t => u;\nAn error unless t is True, or unless t and u print the same.\n  assert [1 + 1] => [2];"
	case "and", "or":
		return word + " :: Bool -> Bool -> Bool\nWritten between its operands. It evaluates both; `if` evaluates only what it needs."
	case "not":
		return "not :: Bool -> Bool"
	case "True", "False", "Bool":
		return "data Bool = False | True\nBuilt in."
	case "Int":
		return "Int\nThe whole numbers from -2147483648 to 2147483647. Arithmetic wraps around."
	case "+", "-", "*":
		return word + " :: Int -> Int -> Int\nWritten between its operands. It wraps around at 32 bits."
	case "/", "%":
		return word + " :: Int -> Int -> Int\n/ divides, rounding toward zero, and % is the remainder. A divisor of 0 is an error."
	case "=", "/=", "<", "<=", ">", ">=":
		return word + " :: Int -> Int -> Bool\nCompares numbers only."
	case ":":
		return ": :: a -> [a] -> [a]\nx : xs is the list that starts with x and goes on as xs."
	case "???":
		return "??? :: a\nA part still to be written. It has every type, and evaluating it is an error."
	}
	return ""
}
