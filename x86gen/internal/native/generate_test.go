package native

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"pcflab/internal/enginetest"
	"pcflab/pcf/diag"
	"pcflab/x86gen/internal/proc"
)

// repeated joins a format's text for each number from 0 to n-1.
func repeated(n int, separator, format string) string {
	parts := make([]string, n)
	for i := range parts {
		parts[i] = fmt.Sprintf(format, i)
	}
	return strings.Join(parts, separator)
}

func TestArithmetic(t *testing.T) {
	numbers := []int32{0, 1, -1, 2, -2, 3, -3, 5, 7, 9, 10, -10, 641, 1 << 16, 1000003, 1 << 30, math.MaxInt32, -math.MaxInt32, math.MinInt32}
	var texts, results []string
	for _, n := range numbers {
		texts = append(texts, fmt.Sprintf("(%d)", n))
	}
	for i, n := range texts {
		operations := "x + N, x - N, N - x, x * N, -x, (if x < N then x else N), (if N >= x then 1 else 0)"
		if numbers[i] != 0 {
			operations += ", x / N, x % N, x / hide N, x % hide N, (if x % N = 0 then x / 2 else 3 * x + 1)"
		}
		results = append(results, "map (λ!x. ["+strings.ReplaceAll(operations, "N", n)+"]) xs")
	}
	agree(t, lists+"xs :: [Int] = ["+strings.Join(texts, ", ")+"]; main :: [[[Int]]] = ["+strings.Join(results, ", ")+"];")
}

func TestManyConstructors(t *testing.T) {
	for _, n := range []int{2, 5, 6, 7, 60} {
		agree(t, lists+"data T = "+repeated(n, " | ", "N%d | B%[1]d Int T")+";\n"+
			"let full t = case t of { "+repeated(n, "; ", "N%d -> %[1]d; B%[1]d x _ -> x + %[1]d")+" };\n"+
			fmt.Sprintf("let few t = case t of { B%d x _ -> x; N1 -> 1; B0 _ N0 -> 2; _ -> 3 };\n", n-1)+
			"ts :: [T] = ["+repeated(n, ", ", "N%d, B%[1]d (-%[1]d) N%[1]d")+"];\n"+
			"main :: ([Int], [Int], [T]) = (map (hide full) ts, map (hide few) ts, ts);")
	}
}

// A crowd writes functions that keep more variables alive than there are registers,
// across calls, branches, join points and collections.
type crowd struct {
	*rand.Rand
	ints, lists []string
}

func (c *crowd) pick(names []string) string { return names[c.IntN(len(names))] }

func (c *crowd) number(depth int) string {
	if depth == 0 {
		return c.pick(c.ints)
	}
	x, y, z := c.number(c.IntN(depth)), c.number(c.IntN(depth)), c.number(0)
	formats := []string{
		"(%s + %s - %s)", "(%s * %s + %s)", "(%s %% 7 - %s / (%s %% 5 + 9))", "(if %s < %s then %s else %[1]s)",
		"(if %s %% 2 = 0 or %s > 0 then %s else 4)", "(hide %s - %s + %s)", "(if %s <= 3 then hide %s else %s + 1)",
		"(hide (λa b. a - b + %s) %s %s)", "(case " + c.pick(c.lists) + " of { [] -> %s; [h] -> h + %s; h : _ -> h - %s })",
		"(let rec go n a = if n <= 0 then a + %s else go (n - 1) (a + %s) in go (%s %% 4) (sum " + c.pick(c.lists) + "))",
		"(snd (if %s > 0 then (%s, %s) else hide (%[3]s, 1)))",
	}
	return fmt.Sprintf(c.pick(formats), x, y, z)
}

func (c *crowd) program() string {
	params := 1 + c.IntN(13)
	c.ints, c.lists = strings.Fields(repeated(params, " ", "p%d")), []string{"(range 1 (p0 - p0 / 3 * 3))"}
	header, body, closing := "let rec f n "+strings.Join(c.ints, " ")+" =\n", "", ""
	for i := range 5 + c.IntN(25) {
		name, value, names := fmt.Sprint("v", i), c.number(2), &c.ints
		if c.IntN(4) == 0 {
			value, names = fmt.Sprintf("take (%s %% 3 + 3) (%s : %s)", c.number(0), value, c.pick(c.lists)), &c.lists
		}
		if *names = append(*names, name); c.IntN(2) == 0 {
			body += "let " + name + " = " + value + " in\n"
		} else {
			body, closing = body+"(λ!"+name+".\n", ") ("+value+")\n"+closing
		}
	}
	again := "f (n - 1)"
	for range params {
		again += " " + c.number(c.IntN(2))
	}
	again = c.pick([]string{"", c.number(1) + " : "}) + again
	body += "if n = 0 then [" + strings.Join(c.ints, ", ") + "] else " + again
	return lists + header + body + closing + ";\nmain :: [Int] = f 3 " + repeated(params, " ", "(hide %d)") + ";"
}

func TestRegisterPressure(t *testing.T) {
	for seed := *firstSeed; seed < *firstSeed+*seeds/4 && !t.Failed(); seed++ {
		c := crowd{Rand: rand.New(rand.NewPCG(seed, 0))}
		agree(t, c.program())
	}
}

func TestCaseOfWideCase(t *testing.T) {
	program := func(n int) string {
		return lists + "data T = " + repeated(n, " | ", "C%d Int") + "; main :: Int = case (case hide (C7 1) of { " +
			repeated(n, "; ", "C%d x -> hide (C%[1]d (x + 1))") + " }) of { " + repeated(n, "; ", "C%d x -> x * %[1]d") + " };"
	}
	agree(t, program(100))
	if m, n := len(build(t, program(100), Options{})), len(build(t, program(400), Options{})); n > 5*m {
		t.Errorf("four times the source took the code from %d to %d bytes", m, n)
	}
}

func TestTooManyLiveValuesAreRefused(t *testing.T) {
	const n = 5000
	text := lists + "main :: Int = " + repeated(n, "", "let x%d = hide %[1]d in ") +
		repeated(n, " + ", "x%d") + " + " + repeated(n, " + ", "(if x%d < 3 then hide 1 else 2)") + ";"
	if _, _, err := Compile(t.Context(), enginetest.Core(t, text, false), Options{}); diag.CodeOf(err) != proc.CodeTooCrowded {
		t.Errorf("got %.200v", err)
	}
}

// The size of the code must follow that of the source, however that is nested.
func TestLargePrograms(t *testing.T) {
	shapes := map[string]func(n int) string{
		"a list":      func(n int) string { return "sum [" + repeated(n, ", ", "hide %d") + "]" },
		"a lazy list": func(n int) string { return "hide (λx. sum [" + repeated(n, ", ", "x + %d") + "]) 1" },
		"invariants": func(n int) string {
			return "hide (λy. sum (map (λx. " + repeated(n, " + ", "nth x (from (y + %d))") + ") [1, 2])) 1"
		},
		"a sum":        func(n int) string { return repeated(n, " + ", "hide %d") },
		"to the right": func(n int) string { return repeated(n, "", "hide %d + (") + "0" + strings.Repeat(")", n) },
		"ors":          func(n int) string { return "if " + repeated(n, " or ", "hide %d = 300") + " then 1 else 0" },
		"calls":        func(n int) string { return strings.Repeat("hide (", n) + "1" + strings.Repeat(")", n) },
		"lets": func(n int) string {
			return "let x = hide 1 in " + repeated(n, "", "let x = if x < %d then x * x else x - 1 in ") + "x"
		},
		"arms": func(n int) string { return "case hide 77 of { " + repeated(n, "", "%d -> hide %[1]d; ") + "_ -> 0 }" },
		"parameters": func(n int) string {
			return "hide (λ" + repeated(n/4, " ", "x%d") + ". x1) " + repeated(n/4, " ", "%d")
		},
		"loops": func(n int) string {
			return repeated(n/4, "", "let rec f n = if n > 0 then f (n - 1) else %d + ") + "0" + strings.Repeat(" in f 1", n/4)
		},
		"twice": func(n int) string {
			return "let f = λx. x + 1 in " + strings.Repeat("let f = λx. if x < 0 then f (f x) else f x in ", n/4) + "f (hide 1)"
		},
	}
	for name, shape := range shapes {
		t.Run(name, func(t *testing.T) {
			small, large := lists+"main :: Int = "+shape(320), lists+"main :: Int = "+shape(1280)
			agree(t, small)
			if m, n := len(build(t, small, Options{})), len(build(t, large, Options{})); n > 5*m {
				t.Errorf("four times the source took the code from %d to %d bytes", m, n)
			}
		})
	}
}
