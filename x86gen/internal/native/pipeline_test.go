package native

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// library has what the optimiser works hardest on: functions to specialise,
// functions that return functions, mutual recursion, and constants.
const library = lists + `data Maybe a = Nothing | Just a;
let compose f g x = f (g x);
let flip f x y = f y x;
let rec zipWith f xs ys = case (xs, ys) of { (x : r, y : s) -> f x y : zipWith f r s; _ -> [] };
let rec iterate f x = x : iterate f (f x);
let concatMap f = foldr (λx r. append (f x) r) [];
let rec foldStrictly f !z xs = case xs of { [] -> z; x : r -> foldStrictly f (f z x) r };
let rec times n f = if n <= 0 then λx. x else compose f (times (n - 1) f);
let rec swapping f g xs = case xs of { [] -> []; x : r -> f x : swapping g f r };
let rec span p xs = case xs of { [] -> ([], []); x : r -> if p x then let s = span p r in (x : fst s, snd s) else ([], xs) };
let rec find p xs = case xs of { [] -> Nothing; x : r -> if p x then Just x else find p r };
let rec insert le x xs = case xs of { [] -> [x]; y : r -> if le x y then x : xs else y : insert le x r };
let sort le = foldr (insert le) [];
let bind m f = λs. case m s of { (x, t) -> f x t };
let rec number xs = case xs of { [] -> λs. ([], s); x : r -> bind (λs. (s, s + x)) (λn. bind (number r) (λm s. (n : m, s))) };
let rec fib n a = if n < 2 then a else fib (n - 1) a + fib (n - 2) (a + 1);
let rec euclid p f q = case (p, q) of { ((n, a), (b, c)) -> if n <= 0 then a + b else if n = 2 then euclid (1, c) f q else euclid (n - 1, f b) f (a, 1 / n) };
let rec shrink a b = if a <= 0 or b <= 0 then a - b else if a < b then shrink a (b - a) else shrink (a - b) b;
let lookup = let table = map (λn. n * n) (from 0) in λn. nth (n % 5 + 5) table;
evens :: [a] -> [a] = λxs. case xs of { [] -> []; x : r -> x : odds r };
odds :: [a] -> [a] = λxs. case xs of { [] -> []; _ : r -> evens r };
ping :: Int -> Int -> Int = λn. if n <= 0 then λa. a else λa. pong (n - 1) (a * 2);
pong :: Int -> Int -> Int = λn. if n % 3 = 0 then ping n else compose (ping (n - 1)) (λa. a + n);
fibs :: [Int] = 1 : 1 : zipWith (λa b. a + b) fibs (case fibs of { _ : r -> r; [] -> [] });
`

// productions give the terms of each sort: I is Int, B Bool, L [Int], P (Int, Int),
// F Int -> Int and G Int -> Int -> Int. <I> is such a term; <+I> binds a variable
// of the sort, for the rest of the production, and <=I> is the latest of those.
var productions = map[byte][]string{
	'I': {
		"3", "<I> + <I>", "<I> * <I> - <I>", "<F> <I>", "<G> <I> <I>", "sum <L>", "length <L>", "fst <P>", "snd <P>",
		"foldr <G> <I> <L>", "foldl <G> <I> <L>", "foldStrictly <G> <I> <L>", "if <B> then <I> else <I>", "fib (<I> % 6) <I>",
		"case flip find <L> (λ<+I>. <B>) of { Nothing -> 0; Just y -> y }", "case <L> of { [] -> <I>; <+I> : <+L> -> <I> }",
		"flip (hide (λa f. f a)) (λ<+I>. <I>) 4", "(λf. f <I>) (λ!<+I>. <I>)", "(λf. f <F>) (λ!<+F>. <I>)", "(λf. f <G>) (λ<+G>. <I>)",
		"(λf. f <L>) (λ<+L>. <I>)", "(λf. f <I>) (λ<+I>. if <B> then <=I> else <I>)", "(λf. f <P>) (λ<+P>. <I>)",
		"foldr (λx k a. k (a * 2 + x)) <F> <L> <I>", "case <P> of { (0, _) -> <I>; (<+I>, <+I>) -> <I> }",
		"if <I> = 3 then 1 / 0 else <I>", "<I> / (<I> % 3 + 3)", "snd (1 / 0, <I>)",
		"euclid (<I> % 6, <I>) <F> <P>", "shrink (<I> % 50) (<I> % 50)",
		"(λf. f (<I> % 5) <I>) (rec go. λn <+I>. if n <= 0 then <I> else go (n - 1) <I>)",
	},
	'B': {"True", "<I> < <I>", "<I> % 2 = 0", "<B> and <B> or not <B>", "foldr (λ<+I> r. if <B> then r else False) True (take 4 fibs)"},
	'L': {
		"range 1 6", "map <F> <L>", "zipWith <G> <L> <L>", "take 5 (iterate <F> <I>)", "append <L> <L>", "reverse <L>", "<I> : <L>",
		"flip filter <L> (λ<+I>. <B>)", "flip concatMap (take 3 <L>) (λ<+I>. <L>)", "swapping <F> <F> <L>", "evens <L>", "odds <L>",
		"flip sort <L> (λ<+I> <+I>. <B>)", "(λp. append (snd p) (fst p)) (flip span <L> (λ<+I>. <B>))", "fst (number <L> <I>)",
		"take (<I> % 5 + 5) fibs", "take 6 (rec xs. <I> : map <F> xs)", "if <B> then <L> else []", "take 2 (<I> : <I> : ???)", "hide <L>",
	},
	'P': {"(1, 2)", "(<I>, <I>)", "if <B> then <P> else <P>", "foldl (λp x. case p of { (a, b) -> (b, a + x) }) <P> <L>", "hide <P>"},
	'F': {
		"lookup", "λ<+I>. <I>", "λ!<+I>. <I>", "<G> <I>", "compose <F> <F>", "times (<I> % 4) <F>", "ping (<I> % 6)", "hide <F>",
		"if <B> then <F> else <F>", "(λf. f <I>) (λ<+I>. <F>)",
	},
	'G': {"λa b. a - b", "λ<+I> <+I>. <I>", "λ!<+I> <+I>. <I>", "flip <G>", "hide <G>", "λ<+I>. <F>", "compose <G> <F>"},
}

type piper struct {
	*rand.Rand
	names int
}

// term writes a term of a sort. Each variable in scope is named by its sort, in lower case.
func (p *piper) term(sort byte, depth int, scope []string) string {
	if depth == 0 || p.IntN(8) == 0 {
		leaves := []string{"(" + productions[sort][0] + ")"}
		for _, name := range scope {
			if name[0] == sort+'a'-'A' {
				leaves = append(leaves, name, name)
			}
		}
		return leaves[p.IntN(len(leaves))]
	}
	var out strings.Builder
	rest := productions[sort][p.IntN(len(productions[sort]))]
	for rest != "" {
		switch {
		case strings.HasPrefix(rest, "<+"):
			p.names++
			scope = append(scope[:len(scope):len(scope)], fmt.Sprintf("%c%d", rest[2]+'a'-'A', p.names))
			fallthrough
		case strings.HasPrefix(rest, "<=I>"):
			out.WriteString(scope[len(scope)-1])
			rest = rest[4:]
		case len(rest) > 2 && rest[0] == '<' && rest[2] == '>':
			out.WriteString(p.term(rest[1], depth-1, scope))
			rest = rest[3:]
		default:
			out.WriteByte(rest[0])
			rest = rest[1:]
		}
	}
	return "(" + out.String() + ")"
}

// pipeline is a random program in the style of homework: library functions, put together.
func pipeline(seed uint64) string {
	p := piper{Rand: rand.New(rand.NewPCG(seed, 1))}
	text := library
	var globals []string
	for i, sort := range []byte("FLGIP") {
		name := fmt.Sprintf("%cglobal%d", sort+'a'-'A', i)
		text += "let " + name + " = " + p.term(sort, 3, globals) + ";\n"
		globals = append(globals, name)
	}
	return text + "main :: (Int, [Int]) = (" + p.term('I', 5, globals) + ",\n" + p.term('L', 4, globals) + ");"
}
