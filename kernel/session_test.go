package kernel

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"
	"testing"
	"testing/fstest"

	"pcflab/pcf/budget"
	"pcflab/pcf/source"
)

// transcript is a cell's outputs as text, each but a stream after the name of its kind.
func transcript(outputs []Output) string {
	var text strings.Builder
	for _, output := range outputs {
		switch output.Kind {
		case Stream:
			text.WriteString(output.Text)
		case Display:
			fmt.Fprintf(&text, "display: %s\n", output.Text)
		case Result:
			fmt.Fprintf(&text, "result: %s\n", output.Text)
		case Failure:
			fmt.Fprintf(&text, "failure %s: %s\n", output.Name, output.Text)
		}
	}
	return strings.TrimSuffix(text.String(), "\n")
}

// execute runs a cell, and checks what holds of the outputs of every cell.
func execute(t testing.TB, s *Session, code string) string {
	t.Helper()
	outputs, err := s.Execute(t.Context(), Cell{Code: code})
	for i, output := range outputs {
		if last := i == len(outputs)-1; output.Kind >= Result && !last || last && (output.Kind == Failure) != (err != nil) {
			t.Errorf("%q: output %d is out of place, with error %v:\n%s", code, i, err, transcript(outputs))
		}
		if output.Name == "internal" {
			t.Errorf("%q: %s", code, output.Text)
		}
	}
	return transcript(outputs)
}

// converse runs cells in turn. After each comes its transcript, in which … stands for any text.
func converse(t *testing.T, s *Session, script ...string) {
	t.Helper()
	for i := 0; i < len(script); i += 2 {
		if got := execute(t, s, script[i]); !matches(got, script[i+1]) {
			t.Errorf("%.200s\n got: %.2000s\nwant: %s", script[i], got, script[i+1])
		}
	}
}

func matches(text, pattern string) bool {
	pieces := strings.Split(pattern, "…")
	text, ok := strings.CutPrefix(text, pieces[0])
	if len(pieces) == 1 {
		return ok && text == ""
	}
	for _, piece := range pieces[1 : len(pieces)-1] {
		_, rest, found := strings.Cut(text, piece)
		text, ok = rest, ok && found
	}
	return ok && strings.HasSuffix(text, pieces[len(pieces)-1])
}

func newSession(t testing.TB) *Session { return NewSession(Options{Dir: t.TempDir()}) }

func TestDeclarationsAndValues(t *testing.T) {
	converse(t, newSession(t),
		"", "",
		"-- nothing", "",
		"data T = A | B Int; let x = B 1;\nx; [x]", "data T = A | B Int\nx :: T\nB 1 :: T\nresult: [B 1] :: [T]",
		"1; let y = 2;", "1 :: Int\ny :: Int",
		"B", "result: <function> :: Int -> T",
		"(1, B)", "result: (1, <function>) :: (Int, Int -> T)",
		"let f t = case t of { A -> 0 }; f A", "cell:1:…warning…f :: T -> Int\nresult: 0 :: Int",
		"let z = y + 1;", "z :: Int",
		"let y = 10; (y, z)", "y :: Int\nnote: the old y is still used by z…\nresult: (10, 3) :: (Int, Int)",
	)
}

func TestCellWithAMistakeChangesNothing(t *testing.T) {
	for _, mistake := range []string{"1 +", "1 + True", "%nonsense", "%type unknown", "%tree --scheme none 1", "%load absent.pcf"} {
		converse(t, newSession(t),
			"let x = 1;", "x :: Int",
			"%reset\n%engine thesis\n%limit --max-steps 1\nlet x = True;\n"+mistake, "failure …cell:5:…",
			"x + 1 + 1", "result: 3 :: Int",
			"%engine", "display: The engine is auto…",
		)
	}
}

func TestCellThatFailsToRunKeepsItsDeclarations(t *testing.T) {
	converse(t, newSession(t),
		"let a = 1; a / 0; 5; let b = 2;", "a :: Int\nb :: Int\nfailure division-by-zero: cell:1:…",
		"a + b", "result: 3 :: Int",
	)
}

func TestEveryFailedAssertIsReported(t *testing.T) {
	converse(t, newSession(t),
		"assert 1 = 2;\nassert True;\nassert [1] => [3]; 4", "✓ assert True\nfailure assert-failed: cell:1:1…expected: 2…cell:3:1…actual:   [1]",
		"%limit --max-steps 50\nassert (rec f. λn. n = 0 or f (n + 1)) 1; assert True", "Limits: …output.\nfailure step-limit: cell:2:1…--max-steps N` sets this limit",
	)
}

func TestCommandsSeeTheirOwnCell(t *testing.T) {
	converse(t, newSession(t),
		"let x = 1\n%type x\nlet x = True\n%type x", "x :: Int\nx :: Int\nx :: Bool\nresult: x :: Bool",
		"%type below\nlet below = [1];", "below :: [Int]\nbelow :: [Int]",
		"even :: Int -> Bool = λn. if n = 0 then True else odd (n - 1);\n%engine graph\nodd :: Int -> Bool = λn. not (even n);\nodd 3",
		"even :: …The engine is graph.\nodd :: …result: True :: Bool",
		"%run", "failure no-main: …needs a term, since there is no `main`…",
		"%run\nmain :: Int = 5;", "5 :: Int\nmain :: Int",
		"%ski main + 1", "display: main = 5\nit = ADD main 1",
	)
}

func TestUntypedMode(t *testing.T) {
	converse(t, newSession(t),
		"%run --untyped (λx. x x) (λy. y) A 1", "result: A 1",
		"λx. x x", "failure …",
		"%untyped\nlet w = λx. x x; w (λy. y) 3", "Untyped mode is on.\nw is defined (untyped)\n3",
		"%type λx. x", "result: λx. x :: a -> a",
		"%untyped false", "failure bad-command: …cannot take `false`…on, off",
		"%asm 1", "failure needs-types: …--backend thesis…",
		"%engine native", "failure bad-command…",
		"%untyped off\nw", "failure untyped-name…",
		"%reset\n%env", "Nothing is defined now.\nNothing is defined yet.",
	)
}

func TestLimits(t *testing.T) {
	converse(t, newSession(t),
		"rec ones. 1 : ones", "[1, 1, …\nfailure output-limit: cell:1:1: …256 KiB…",
		"%run --max-memory 16MiB (rec f. λn. 1 + f (n + 1)) 0", "failure memory-limit…16 MiB…",
		"%limit --max-output 1GiB", "failure bad-command…at most 16 MiB…",
		"%limit --max-steps 7 --max-memory 32MiB", "Limits: 7 steps, 32 MiB of memory, 256 KiB of output.",
		"%limit --reset --max-output 1KiB", "Limits: …steps (the default of …), … 1 KiB of output.",
		strings.Repeat("%type 1\n", maxCommands+1), "failure cell-too-large: cell:201:1…",
		strings.Repeat(" ", source.MaxSize+1), "failure cell-too-large…",
		"let n = ["+strings.Repeat("1000000000, ", 9000)+"0];\n%limit --reset\n"+strings.Repeat("n;", 11)+"1 / 0",
		"…the rest of this cell's text is not shown: it is over 1 MiB\nfailure division-by-zero…",
	)
	converse(t, NewSession(Options{Limits: budget.Limits{Steps: 1000}, CapLimits: true}),
		"%limit --max-steps 1001", "failure bad-command…at most 1,000…",
		"%run --max-steps 1001 1", "failure bad-command…at most 1,000…",
		"%ski --run --max-steps 1001 1", "failure bad-command…at most 1,000…",
		"%limit --max-memory 2GiB", "failure bad-command…"+limitsAreCapped,
		"(rec f. λn. 1 + f (n + 1)) 0", "failure step-limit…"+limitsAreCapped,
		"%limit --max-steps 10\n%reset\n%limit", "Limits: 10 steps…Limits: 1,000 steps…",
	)
}

func TestInterruptKeepsTheDefinitions(t *testing.T) {
	for _, engine := range runnerNames() {
		s := NewSession(Options{Engine: engine, Limits: budget.Limits{Steps: 1 << 60}})
		ctx, cancel := context.WithCancel(t.Context())
		outputs, err := s.Execute(ctx, Cell{Code: "let rec up n = if n < 0 then up 0 else up (n + 1); up 0 + 1", Progress: func(string) { cancel() }})
		if got := transcript(outputs); !errors.Is(err, context.Canceled) || !matches(got, "up :: …\nfailure interrupted: …") {
			t.Errorf("%s: %v: %s", engine, err, got)
		}
		converse(t, s, "%type up", "result: up :: Int -> a")
	}
}

func TestInterruptStopsTheCheckingOfALongCell(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	s := newSession(t)
	if _, err := s.Execute(ctx, Cell{Code: "let a = 1;\n%untyped off\n%untyped off\n1 + True"}); !errors.Is(err, context.Canceled) {
		t.Error(err)
	}
	converse(t, s, "a", "failure unbound-name: …^")
}

// withCommand registers a command for one test.
func withCommand(t *testing.T, run func(*call) error) {
	register(&command{name: "broken", run: run})
	t.Cleanup(func() { delete(commands, "broken") })
}

func TestPanicCostsOnlyItsCell(t *testing.T) {
	withCommand(t, func(*call) error { panic("on purpose") })
	s := newSession(t)
	outputs, _ := s.Execute(t.Context(), Cell{Code: "let x = 1;\n%broken"})
	if got := transcript(outputs); !matches(got, "x :: Int\nfailure internal: …on purpose…") {
		t.Error(got)
	}
	converse(t, s, "x", "result: 1 :: Int")
}

func TestWorkThatIgnoresCancellationIsLeftBehind(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	release, released := make(chan bool), make(chan bool)
	withCommand(t, func(c *call) error {
		cancel()
		<-release
		c.printf("too late")
		close(released)
		return nil
	})
	s := newSession(t)
	var live []Output
	_, err := s.Execute(ctx, Cell{Code: "let x = 1;\n%broken", Output: func(o Output) { live = append(live, o) }})
	close(release)
	<-released
	if got := transcript(live); !errors.Is(err, context.Canceled) || !matches(got, "x :: Int\nfailure interrupted: …kept.") {
		t.Errorf("%v: %s", err, got)
	}
	converse(t, s, "x", "result: 1 :: Int")
}

func TestForksAreIndependent(t *testing.T) {
	s := newSession(t)
	execute(t, s, "let base = 100;")
	var forks sync.WaitGroup
	for n := range 8 {
		fork := s.Fork()
		forks.Go(func() {
			converse(t, fork, fmt.Sprintf("let base = base + %d; base", n), fmt.Sprintf("…result: %d :: Int", 100+n), "%tree base", "display: …")
		})
	}
	forks.Wait()
	converse(t, s, "base", "result: 100 :: Int")
}

func TestCellFields(t *testing.T) {
	s := newSession(t)
	if outputs, err := s.Execute(t.Context(), Cell{Code: "%untyped\nlet w = λx. x x; w w; assert False", DeclareOnly: true}); outputs != nil || err != nil {
		t.Errorf("replaying gave %v, %v", outputs, err)
	}
	converse(t, s, "w (λx. A B)", "result: A B")
	outputs, _ := s.Execute(t.Context(), Cell{Name: "lesson.md", Line: 40, Code: "\n%step )"})
	if got := transcript(outputs); !matches(got, "failure syntax: lesson.md:41:7: …41 | %step )…") {
		t.Error(got)
	}
}

// FuzzCell runs any text as a cell, and asks of it all that an editor would.
func FuzzCell(f *testing.F) {
	for _, c := range commands {
		if c.name != "compare" { // it alone takes long
			f.Add(c.example, len(c.example)/2)
		}
	}
	f.Add("%ski\nf = S K K\nf x\n\nlet a = 1 %b\n%load \"a", 40)
	f.Fuzz(func(t *testing.T, code string, offset int) {
		s := NewSession(Options{
			Engine: "graph", Limits: budget.Limits{Steps: 2000, Memory: 16 << 20}, CapLimits: true,
			FS: fstest.MapFS{"lists.pcf": {Data: []byte("let nil = [];")}},
		})
		if found := s.Complete(code, offset); found.Start < 0 || found.Start > found.End || found.End > len(code) {
			t.Errorf("completing replaces %d to %d", found.Start, found.End)
		}
		s.Inspect(code, offset)
		s.Completeness(code)
		execute(t, s, code)
	})
}
