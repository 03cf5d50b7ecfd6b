package asm

import (
	"bytes"
	"encoding/binary"
	"math/rand/v2"
	"strings"
	"testing"

	"golang.org/x/arch/x86/x86asm"
)

func link(t *testing.T, a *Assembler, entry Label) *Image {
	t.Helper()
	im, err := a.Link(entry)
	if err != nil {
		t.Fatal(err)
	}
	return im
}

func TestRandomJumpsReachTheirLabels(t *testing.T) {
	const count = 20000
	random := rand.New(rand.NewPCG(1, 2))
	a := New(false)
	labels, targets, aligns := make([]Label, count), make([]Label, count), make([]int, count)
	for i := range labels {
		labels[i] = a.Label("")
	}
	for i, l := range labels {
		a.In([]Section{Text, Cold}[random.IntN(20)/19])
		a.Zeros(random.IntN(8))
		aligns[i] = 1 << (random.IntN(8) / 7 * random.IntN(6))
		a.Align(aligns[i])
		a.Place(l)
		targets[i] = labels[(i+count+random.IntN(60)-30)%count]
		[]func(Label){
			func(l Label) { a.Jmp(l) }, func(l Label) { a.J(Cond(i%16), l) }, func(l Label) { a.Call(l) },
		}[i%3](targets[i])
	}
	im := link(t, a, labels[0])
	short := 0
	for i, l := range labels {
		at := im.Address(l)
		inst, err := x86asm.Decode(im.Text[at-im.TextAddr:], 64)
		op := []string{"JMP", "J" + strings.ToUpper(Cond(i%16).String()), "CALL"}[i%3]
		if err != nil || inst.Op.String() != op || at%aligns[i] != 0 ||
			at+inst.Len+int(inst.Args[0].(x86asm.Rel)) != im.Address(targets[i]) {
			t.Fatalf("%s %d at %#x is %v (%v)", op, i, at, inst, err)
		}
		if inst.Len == shortJump {
			short++
		}
	}
	if short < count/5 {
		t.Errorf("only %d jumps are short", short)
	}
}

func TestAJumpIsShortJustWhenItCanBe(t *testing.T) {
	for distance, want := range map[int]int{0: 2, 127: 2, 128: 5} {
		a := New(false)
		start, end := a.Here(""), a.Label("")
		a.Jmp(end)
		a.Zeros(distance)
		a.Place(end)
		if got := len(link(t, a, start).Text) - distance; got != want {
			t.Errorf("a jump over %d bytes takes %d, want %d", distance, got, want)
		}
	}
}

func TestClonesAreIndependent(t *testing.T) {
	base := New(true)
	start, later := base.Here("start"), base.Label("later")
	base.Long(later.Plus(3))
	if _, err := base.Link(start); err == nil || !strings.Contains(err.Error(), "later") {
		t.Errorf("linking with a missing label gave %v", err)
	}
	clones := []*Assembler{base.Clone(), base.Clone()}
	for i, a := range clones {
		a.Bytes(byte(i))
		a.In(Bss)
		a.Zeros(100 * i)
		a.Place(later)
	}
	for i, a := range clones {
		im := link(t, a, start)
		want := append(binary.LittleEndian.AppendUint32(nil, uint32(im.DataAddr+len(im.Data)+100*i+3)), byte(i))
		if !bytes.Equal(im.Text, want) || strings.Count(a.Listing(start, ""), "later_:") != 1 {
			t.Errorf("clone %d is % x, want % x\n%s", i, im.Text, want, a.Listing(start, ""))
		}
	}
}

func TestSwappedAndNot(t *testing.T) {
	for c, swapped := range map[Cond]Cond{B: A, AE: BE, L: G, GE: LE, E: E, NE: NE} {
		if c.Swapped() != swapped || swapped.Swapped() != c || c.Not().Swapped() != swapped.Not() {
			t.Errorf("%v swaps to %v", c, c.Swapped())
		}
	}
}
