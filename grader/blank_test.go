package grader

import "testing"

func TestWithoutCommands(t *testing.T) {
	got := withoutCommands("let f = 1\n%step --fold\n  λx. x\nlet g = f\n %f;")
	if want := "let f = 1\n;           \n        \nlet g = f\n %f;"; got != want {
		t.Errorf("got %q", got)
	}
}
