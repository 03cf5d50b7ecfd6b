package lockstep

import (
	"math"
	"strings"
	"testing"

	"pcflab/amachine/internal/machinetest"
	"pcflab/amachine/internal/multi"
	"pcflab/amachine/internal/notation"
	"pcflab/amachine/internal/timcode"
	"pcflab/internal/enginetest"
	"pcflab/internal/randprog"
	"pcflab/translate/core"
)

const terms, maxSteps = 120, 60

func start(t *testing.T, term core.Expr) *machine {
	return machinetest.Machine(Load)(t, term).(*machine)
}

func text(e multi.Expr) string { return notation.RenderIn(3000, e.Write) }

// Property I: if T₁ steps to T₂, then 𝒞(T₁) rewrites to 𝒞(T₂) in zero or more steps.
func TestPropertyI(t *testing.T) {
	laws := map[string]bool{}
	for seed := range uint64(terms) {
		m := start(t, machinetest.Term(seed))
		for range maxSteps {
			before, pushes := m.toCMC.state(m.timState(math.MaxInt)), m.state.Code.Op != timcode.Take && m.state.Code.Next != nil
			law := machinetest.Step(t, m.tim)
			want := text(m.toCMC.state(m.timState(math.MaxInt)))
			if law == nil || strings.Contains(want, notation.Ellipsis) {
				break
			}
			if laws[law.Name] = true; !rewritesTo(t, m, before, pushes, want) {
				t.Fatalf("seed %d, %s: %s\ndoes not rewrite to %s", seed, law.Name, text(before), want)
			}
		}
	}
	if len(laws) != 7 {
		t.Errorf("only the laws %v were tried", laws)
	}
}

func rewritesTo(t *testing.T, m *machine, from multi.Expr, pushes bool, want string) bool {
	m.cmc.Enter(from)
	if pushes {
		distributeLast(t, m)
	}
	for range 4 {
		if got := m.expr.Expression(math.MaxInt); text(got) == want {
			return true
		}
		machinetest.Step(t, m.cmc)
	}
	return false
}

// distributeLast is the rewriting of sections 3.2.2 to 3.2.4. It reads ⟨x₀ … xₙ, y⟩ as
// ⟨(x₀ … xₙ₋₁) xₙ, y⟩ for M*.2, and then has the machine rewrite ⟨xₙ, y⟩ unless xₙ is a label.
func distributeLast(t *testing.T, m *machine) {
	closure, rest := m.expr.Focus.(*multi.Closure), m.expr.Stack.Top(m.expr.Stack.Len())
	app := closure.Code.(*multi.App)
	last := len(app.Args) - 1
	split := multi.Distribute(&multi.App{Fun: multi.Apply(app.Fun, app.Args[:last]), Args: app.Args[last:]}, closure.Frame)
	if entry, ok := app.Args[last].(*multi.Entry); !ok || !entry.Label {
		m.cmc.Enter(split.Args[0])
		machinetest.Step(t, m.cmc)
		split.Args[0] = m.expr.Focus
	}
	m.cmc.Enter(multi.Apply(split, rest))
}

// Property II: if M₁ rewrites to M₂, then 𝒯(M₁) steps to 𝒯(M₂) in zero or more steps.
// After M*.1 the head of M₂ must be read as an argument is, by r.6: the paper's proof
// takes it that a frame never holds a variable's closure, but M*.2 makes such.
func TestPropertyII(t *testing.T) {
	laws := map[string]bool{}
	for seed := range uint64(terms) {
		m := start(t, machinetest.Term(seed))
		for range maxSteps {
			before := m.toTIM.state(m.expr.Expression(math.MaxInt))
			law := machinetest.Step(t, m.cmc)
			if law == nil {
				break
			}
			want := m.toTIM.state(m.expr.Expression(math.MaxInt))
			if law.Name == "M*.1" {
				head := m.toTIM.argument(m.expr.Focus)
				want.code, want.frame = head.Code, head.Frame
			}
			if laws[law.Name] = true; !stepsTo(t, m, before, want) {
				t.Fatalf("seed %d: TIM does not follow %s to %s", seed, law.Name, text(m.expr.Expression(math.MaxInt)))
			}
		}
	}
	if len(laws) != 5 {
		t.Errorf("only the laws %v were tried", laws)
	}
}

func stepsTo(t *testing.T, m *machine, from, want timState) bool {
	m.tim.Enter(timcode.Closure{Code: from.code, Frame: from.frame})
	for i := len(from.stack) - 1; i >= 0; i-- {
		m.state.Stack.Push(from.stack[i])
	}
	for range max(len(want.stack)-len(from.stack), 1) + 1 {
		if new(comparer).states(m.timState(math.MaxInt), want) {
			return true
		}
		machinetest.Step(t, m.tim)
	}
	return false
}

// Section 3.5.1: 𝒯 ∘ 𝒞 is the identity, on pure terms and on whole programs.
func TestThereAndBackIsTheIdentity(t *testing.T) {
	states, distinct := 0, 0
	for seed := range uint64(terms) {
		program := machinetest.Of(machinetest.Term(seed))
		if seed%4 == 0 {
			program = enginetest.Core(t, randprog.Program(seed, randprog.Options{}), false)
		}
		loaded, err := Load(program, machinetest.Meter(t, 0))
		if err != nil {
			t.Fatal(err)
		}
		m := loaded.(*machine)
		m.Enter(program.Main)
		checkScript(t, m)
		for step, running := 0, true; running && step < maxSteps; step++ {
			state := m.timState(math.MaxInt)
			back := m.toTIM.state(m.toCMC.state(state))
			if !new(comparer).states(state, back) {
				t.Fatalf("seed %d, step %d: %s does not translate back", seed, step, text(m.toCMC.state(state)))
			}
			law, err := m.tim.Step()
			running = law != nil && err == nil
			if states++; !new(comparer).states(m.timState(math.MaxInt), back) {
				distinct++
			}
		}
	}
	if distinct < states*3/4 {
		t.Errorf("the comparison tells only %d of %d states from the next", distinct, states)
	}
}

func checkScript(t *testing.T, m *machine) {
	for i, entry := range m.script {
		back := m.toTIM.entry(entry)
		if drain(&m.toTIM.todo); !sameCode(back.Code, m.state.Script[i].Code) {
			t.Fatalf("%s ↦ %s does not translate back", entry.Name, text(entry.Code))
		}
	}
}
