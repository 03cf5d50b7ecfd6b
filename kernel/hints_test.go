package kernel

import "testing"

func TestNameOfARefusedCellIsExplained(t *testing.T) {
	s := newSession(t)
	if _, err := s.Execute(t.Context(), Cell{Name: "In[1]", Code: "data T = A; let good = 1; let bad = +;"}); err == nil {
		t.Fatal("the cell was not refused")
	}
	const hint = "`, but a cell with an error defines nothing: mend it first"
	converse(t, s,
		"good", "failure unbound-name: …hint: In[1] declares `good"+hint,
		"%type bad", "failure unbound-name: …hint: In[1] declares `bad"+hint,
		"x :: T = 1;", "failure unbound-type: …hint: In[1] declares `T"+hint,
		"let good = good;", "failure unbound-name: …write `let rec good`",
		"%reset", "Nothing…",
		"good", "failure unbound-name: …^^^^",
	)
}

func TestHabitsFromOtherConsoles(t *testing.T) {
	converse(t, newSession(t),
		":t 1 + 2", "failure unknown-command: cell:1:1: …`%type 1 + 2`",
		"\n% step 1", "failure unknown-command: cell:2:1: …`%step 1`",
		": [1]", "failure syntax…",
		"!ls", "failure unknown-command: …cannot run the shell…",
		"exit", "failure unknown-command: …Ctrl-D leaves a console",
		"quit()", "failure unknown-command: …Ctrl-D leaves a console",
		"%exit", "failure unknown-command: …Ctrl-D…",
		"let exit = 1;", "exit :: Int",
		"exit", "result: 1 :: Int",
		"exit?", "exit :: Int\n\nDefined at…",
		" ?%step", "%step […",
		"exti?", "failure unbound-name: …no help on `exti`…did you mean `exit`?…",
		"?", "display: A cell holds…",
		"???", "failure …",
	)
}

func TestCommandGivenADeclaration(t *testing.T) {
	converse(t, newSession(t),
		"%step let f x = x;", "failure bad-command: …is a declaration…declare `f` on a line of its own…",
		"%type f :: Int", "failure bad-command: …leave out `::` and the type",
		"%step assert True", "failure bad-command: …is an assert…",
		"%step let x = 1 in", "failure syntax…",
	)
}

func TestAFaultElsewhereNamesTheAssertThatMetIt(t *testing.T) {
	converse(t, newSession(t),
		"let f x = ???;", "f :: a -> b",
		"assert f 1 = 2", "failure unwritten: …assert f 1 = 2…needed by this assert",
	)
}
