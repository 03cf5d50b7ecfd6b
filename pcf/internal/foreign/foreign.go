// Package foreign knows the built-in words of other languages, which both the parser and the checker can meet.
package foreign

// Translation says how PCF⁺ writes a word that another language has built in, or is "".
func Translation(word string) string {
	switch word {
	case "true", "TRUE":
		return "write `True`"
	case "false", "FALSE":
		return "write `False`"
	case "fun", "function", "fn", "lambda":
		return "a function is written `λx. x + 1` or `\\x -> x + 1`"
	case "def":
		return "define a function as `let f x y = …;`, or `let rec f x y = …;` if it calls itself"
	case "match":
		return "write `case xs of { [] -> 0; x : rest -> 1 }`"
	case "type":
		return "declare a type as `data Shape = Dot | Line Int;`"
	case "elif":
		return "write `else if`"
	case "where":
		return "put the definitions first, as in `let y = … in …`"
	case "deriving":
		return "leave it out: every data type can be printed, and compared in an `assert … => …`"
	case "return":
		return "leave it out: the body of a function is its value"
	case "import":
		return "there are no modules: define what you need"
	case "print", "putStrLn", "show":
		return "there is no input or output: a program prints its `main`, and a cell its bare terms"
	case "mod", "rem":
		return "write `a % b`"
	case "div", "quot":
		return "write `a / b`"
	case "otherwise":
		return "use `else`, or the pattern `_`"
	case "nil", "Nil":
		return "the empty list is `[]`"
	case "undefined", "error", "failwith", "pass":
		return "write `???` for a part that is still to be written"
	}
	return ""
}
