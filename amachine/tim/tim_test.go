package tim

import (
	"testing"

	"pcflab/amachine/internal/machinetest"
	"pcflab/internal/enginetest"
)

func TestConform(t *testing.T) {
	enginetest.Conform(t, enginetest.Machine(Load), enginetest.Options{})
}

// Section 1.2.1, with arguments numbered from the left throughout, and the run of its code.
func TestSKKI(t *testing.T) {
	trace := machinetest.Record(t, Load, `let s a b c = a c (b c); let k x y = x; let i x = x; s k k i`)
	machinetest.Lines(t, trace.Listing, `
		s ↦ [Take 3; Push label l₁; Push arg 3; Enter arg 1]
		k ↦ [Take 2; Enter arg 1]
		i ↦ [Take 1; Enter arg 1]
		main ↦ [Push combinator i; Push combinator k; Push combinator k; Enter combinator s]
		l₁ ↦ [Push arg 3; Enter arg 2]`)
	const f1 = "f₁ ↦ (⟨k, ()⟩, ⟨k, ()⟩, ⟨i, ()⟩)"
	machinetest.States(t, trace, 4, `
		    | [Push combinator i; Push combinator k; Push combinator k; Enter combinator s] | () | |
		s.4 | [Push combinator k; Push combinator k; Enter combinator s] | () | ⟨i, ()⟩ |
		s.4 | [Push combinator k; Enter combinator s]          | () | ⟨k, ()⟩ . ⟨i, ()⟩ |
		s.4 | [Enter combinator s]                             | () | ⟨k, ()⟩ . ⟨k, ()⟩ . ⟨i, ()⟩ |
		s.6 | [Take 3; Push label l₁; Push arg 3; Enter arg 1] | () | ⟨k, ()⟩ . ⟨k, ()⟩ . ⟨i, ()⟩ |
		s.1 | [Push label l₁; Push arg 3; Enter arg 1]         | f₁ |                    | `+f1+`
		s.3 | [Push arg 3; Enter arg 1]                        | f₁ | ⟨l₁, f₁⟩           | `+f1+`
		s.2 | [Enter arg 1]                                    | f₁ | ⟨i, ()⟩ . ⟨l₁, f₁⟩ | `+f1+`
		s.5 | [Take 2; Enter arg 1]                            | () | ⟨i, ()⟩ . ⟨l₁, f₁⟩ | `+f1+`
		s.1 | [Enter arg 1]                                    | f₂ |                    | f₂ ↦ (⟨i, ()⟩, ⟨l₁, f₁⟩) . `+f1+`
		s.5 | [Take 1; Enter arg 1]                            | () |                    |`)
}
