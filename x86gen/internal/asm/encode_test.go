package asm

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/arch/x86/x86asm"
)

// An instruction is one call, and what a decoder must read back.
type instruction struct {
	op       string
	operands []Operand
	size     int // of the memory operand; 0 if it has none
}

type sampler struct {
	*Assembler
	want []instruction
}

func (s *sampler) expect(op string, size int, operands ...Operand) {
	s.want = append(s.want, instruction{op, operands, size})
}

func sized(r Reg, size int) Reg { return Reg(size<<4) | r&15 }

// places has every base and every index, with every length of displacement.
func places(size int) []Operand {
	var all []Operand
	for r := RAX; r <= R15; r++ {
		all = append(all, sized(r, size))
		modes := []Mem{At(r, 0), At(r, -128), At(r, 128), At(r, 0).Index(R12, 2), At(r, math.MinInt32).Index(RBP, 4)}
		if r != RSP {
			modes = append(modes, At(R13, 127).Index(r, 8), At(0, 64).Index(r, 4))
		}
		for _, m := range modes {
			m.size = uint8(size)
			all = append(all, m)
		}
	}
	return all
}

// sample emits every instruction in every form that it has.
func sample(listing bool) *sampler {
	s := &sampler{Assembler: New(listing)}
	for _, size := range []int{1, 2, 4, 8} {
		for i, x := range places(size) {
			r, c := sized(Reg(i/3), size), Cond(i%16)
			numbers := []Imm{0, -128, 127, -1 << (8*min(size, 4) - 1), 1<<(8*min(size, 4)-1) - 1}
			n := numbers[i%len(numbers)]
			s.anyWidth(x, r, n, size)
			if size > 1 {
				s.wide(x, r, n, c, size)
			}
			s.oneWidth(x, r, c, size)
		}
	}
	for _, n := range []Imm{math.MaxUint32 + 1, math.MinInt32 - 1, math.MinInt64} {
		s.Mov(R9, n)
		s.expect("MOV", 0, R9, n)
	}
	for _, n := range []Imm{-128, 128} {
		s.Push(n)
		s.expect("PUSH", 0, n)
	}
	for op, emit := range map[string]func(){
		"RET": s.Ret, "CDQ": s.Cdq, "CQO": s.Cqo, "SYSCALL": s.Syscall, "UD2": s.Ud2,
	} {
		emit()
		s.expect(op, 0)
	}
	return s
}

func (s *sampler) anyWidth(x Operand, r Reg, n Imm, size int) {
	for op, emit := range map[string]func(x, y Operand){
		"ADD": s.Add, "OR": s.Or, "AND": s.And, "SUB": s.Sub,
		"XOR": s.Xor, "CMP": s.Cmp, "MOV": s.Mov, "TEST": s.Test,
	} {
		emit(x, r)
		s.expect(op, size, x, r)
		emit(x, n)
		if to, ok := x.(Reg); ok && op == "MOV" && size == 8 && n >= 0 {
			s.expect(op, size, to.D(), n)
		} else {
			s.expect(op, size, x, n)
		}
		if op != "TEST" {
			emit(r, x)
			s.expect(op, size, r, x)
		}
	}
	for op, emit := range map[string]func(Operand){
		"INC": s.Inc, "DEC": s.Dec, "NOT": s.Not, "NEG": s.Neg, "DIV": s.Div, "IDIV": s.Idiv,
	} {
		emit(x)
		s.expect(op, size, x)
	}
	for op, emit := range map[string]func(x, y Operand){"SHL": s.Shl, "SHR": s.Shr, "SAR": s.Sar} {
		for _, by := range []Operand{CL, Imm(7)} {
			emit(x, by)
			s.expect(op, size, x, by)
		}
	}
}

func (s *sampler) wide(x Operand, r Reg, n Imm, c Cond, size int) {
	s.Imul(r, x)
	s.expect("IMUL", size, r, x)
	for op, emit := range map[string]func(x, y Operand){"BT": s.Bt, "BTS": s.Bts, "BTR": s.Btr} {
		for _, bit := range []Operand{r, Imm(9)} {
			emit(x, bit)
			s.expect(op, size, x, bit)
		}
	}
	s.Imul3(r, x, n)
	s.expect("IMUL", size, r, x, n)
	s.Cmov(c, r, x)
	s.expect("CMOV"+strings.ToUpper(c.String()), size, r, x)
}

func (s *sampler) oneWidth(x Operand, r Reg, c Cond, size int) {
	switch size {
	case 1:
		s.Set(c, x)
		s.expect("SET"+strings.ToUpper(c.String()), 1, x)
		fallthrough
	case 2:
		s.Movzx(r.D(), x)
		s.expect("MOVZX", size, r.D(), x)
		s.Movsx(r.Q(), x)
		s.expect("MOVSX", size, r.Q(), x)
	case 4:
		s.Movsx(r.Q(), x)
		s.expect("MOVSXD", size, r.Q(), x)
	case 8:
		for op, emit := range map[string]func(Operand){"PUSH": s.Push, "POP": s.Pop, "JMP": s.Jmp, "CALL": s.Call} {
			emit(x)
			s.expect(op, 8, x)
		}
	}
	if m, ok := x.(Mem); ok && size == 8 {
		m.size = 0
		s.Lea(r, m)
		s.expect("LEA", 0, r, m)
		s.Prefetch(m)
		s.expect("PREFETCHT0", 0, m)
		s.Movups(XMM1, m)
		s.expect("MOVUPS", 16, XMM1, m)
		s.Movups(m, XMM2)
		s.expect("MOVUPS", 16, m, XMM2)
	}
}

func decodedReg(r Reg) x86asm.Reg {
	n := x86asm.Reg(r.Number())
	switch {
	case r == 0:
		return 0
	case r.Size() == 1 && n >= 4:
		return x86asm.SPB + n - 4
	}
	return n + map[int]x86asm.Reg{1: x86asm.AL, 2: x86asm.AX, 4: x86asm.EAX, 8: x86asm.RAX, 16: x86asm.X0}[r.Size()]
}

func matches(got x86asm.Arg, want Operand, size int) bool {
	switch want := want.(type) {
	case Reg:
		return got == decodedReg(want)
	case Imm:
		n, ok := got.(x86asm.Imm)
		return ok && (n == x86asm.Imm(want) || size > 0 && size < 8 && n == x86asm.Imm(want)+1<<(8*size))
	case Mem:
		m, ok := got.(x86asm.Mem)
		return ok && m.Base == decodedReg(want.base) && m.Index == decodedReg(want.index) &&
			int32(m.Disp) == want.disp && (m.Index == 0 || m.Scale == want.scale)
	}
	return false
}

func checkDecoding(t *testing.T, code []byte, want []instruction) {
	t.Helper()
	for _, w := range want {
		got, err := x86asm.Decode(code, 64)
		ok := err == nil && got.Op.String() == w.op && got.Args[len(w.operands)] == nil
		for i, operand := range w.operands {
			_, isMem := operand.(Mem)
			ok = ok && matches(got.Args[i], operand, w.size) && (!isMem || got.MemBytes == w.size)
		}
		if !ok {
			t.Fatalf("% x decodes as %v (%v), want %+v", code[:got.Len], got, err, w)
		}
		code = code[got.Len:]
	}
	if len(code) > 0 {
		t.Errorf("%d bytes are left over", len(code))
	}
}

func TestEncoderAgainstX86asm(t *testing.T) {
	s := sample(false)
	checkDecoding(t, s.sections[Text].bytes, s.want)
}

func nasm(t *testing.T, a *Assembler) []byte {
	t.Helper()
	source := filepath.Join(t.TempDir(), "sample.asm")
	if err := os.WriteFile(source, append([]byte("bits 64\n"), a.listing.text[Text]...), 0o600); err != nil {
		t.Fatal(err)
	}
	if output, err := exec.Command("nasm", "-Werror", "-o", source+".bin", source).CombinedOutput(); err != nil {
		t.Fatalf("nasm: %v\n%.2000s", err, output)
	}
	code, err := os.ReadFile(source + ".bin")
	if err != nil {
		t.Fatal(err)
	}
	return code
}

func TestListingMeansTheSameToNASM(t *testing.T) {
	s := sample(true)
	checkDecoding(t, nasm(t, s.Assembler), s.want)
}

func TestDataAndStringInstructionsAgainstNASM(t *testing.T) {
	a := New(true)
	a.RepMovsb()
	a.RepCmpsb()
	a.Mov(ECX, Imm(math.MaxUint32))
	a.Cmp(BL, Imm(200))
	a.Tag(Imm(5))
	a.Long(Imm(math.MaxUint32))
	a.Quad(Imm(math.MinInt64))
	a.Zeros(3)
	for b := range 256 {
		a.Ascii(fmt.Sprintf("%%x '%c`\\", b))
		a.Remark(fmt.Sprintf("%c\\", b))
	}
	if got, want := a.sections[Text].bytes, nasm(t, a); !bytes.Equal(got, want) {
		t.Errorf("got  % x\nwant % x", got, want)
	}
}

func TestMisusePanics(t *testing.T) {
	for name, misuse := range map[string]func(*Assembler){
		"two memories":   func(a *Assembler) { a.Mov(At(RAX, 0), At(RBX, 0)) },
		"two widths":     func(a *Assembler) { a.Add(EAX, RBX) },
		"wide immediate": func(a *Assembler) { a.Add(RAX, Imm(1<<31)) },
		"rsp as index":   func(a *Assembler) { a.Inc(At(RAX, 0).Index(RSP, 1)) },
		"narrow push":    func(a *Assembler) { a.Push(EAX) },
		"placed twice":   func(a *Assembler) { a.Place(a.Here("")) },
		"code in bss":    func(a *Assembler) { a.In(Bss); a.Ret() },
	} {
		t.Run(name, func(t *testing.T) {
			defer func() {
				if recover() == nil {
					t.Error("no panic")
				}
			}()
			misuse(New(false))
		})
	}
}

func TestInstructionsDoNotAllocate(t *testing.T) {
	a := New(false)
	l := a.Here("")
	emit := func() {
		a.Mov(At(R12, len(a.labels)).Index(RCX, 8), l.Plus(len(a.labels)))
		a.Add(R9, Imm(len(a.sections[Text].bytes)))
		a.J(NE, l)
		a.Long(l)
	}
	if n := testing.AllocsPerRun(1000, emit); n > 0 {
		t.Errorf("%v allocations", n)
	}
}
