package asm

import (
	"bytes"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// A listing is the program as NASM source.
type listing struct {
	text      [sectionCount][]byte
	inherited [sectionCount]int // how much of each text is from before the last Clone
	names     []string          // by Label
	taken     map[string]bool
}

const (
	indent       = "        "
	remarkColumn = 44
)

func newListing() *listing {
	return &listing{names: []string{""}, taken: map[string]bool{"_start": true}}
}

func (l *listing) clone() *listing {
	if l == nil {
		return nil
	}
	c := &listing{names: slices.Clone(l.names), taken: maps.Clone(l.taken)}
	for i, text := range l.text {
		c.text[i], c.inherited[i] = slices.Clone(text), len(text)
	}
	return c
}

// name gives the next label a name that NASM accepts and no other label has.
func (l *listing) name(wanted string) {
	const longest = 80
	name := strings.Map(func(r rune) rune {
		if r == '.' || r < unicode.MaxASCII && (unicode.IsLetter(r) || unicode.IsDigit(r)) {
			return r
		}
		return '_'
	}, wanted[:min(len(wanted), longest)])
	switch {
	case name == "":
		name = "L" + strconv.Itoa(len(l.names))
	case strings.HasPrefix(name, "__imp_"):
	case !unicode.IsLetter(rune(name[0])):
		name = "L" + name
	case name == "prog": // the thesis's name for a program's image
	case !strings.ContainsAny(name, "._"):
		name += "_" // it might be a register or a keyword
	}
	for l.taken[name] {
		name += "." + strconv.Itoa(len(l.names))
	}
	l.taken[name] = true
	l.names = append(l.names, name)
}

// Listed reports whether a keeps a listing, so that callers can skip costly comments.
func (a *Assembler) Listed() bool { return a.listing != nil }

// Listing returns the program as NASM source that starts at entry, under the
// comment header. The assembler must have been made to keep one.
func (a *Assembler) Listing(entry Label, header string) string {
	var out strings.Builder
	out.WriteString(commentLines("", header))
	out.WriteString("\nbits 64\ndefault abs\n")
	for _, imported := range a.imports {
		fmt.Fprintf(&out, "extern %s\n", a.listing.names[imported.Slot])
	}
	fmt.Fprintf(&out, "global _start\n_start equ %s\n", a.listing.names[entry])
	return out.String() + a.listing.sections([sectionCount]int{})
}

// Excerpt is the part of the listing that was added since Clone: the program without its run-time system.
func (a *Assembler) Excerpt() string { return a.listing.sections(a.listing.inherited) }

func (l *listing) sections(from [sectionCount]int) string {
	var out strings.Builder
	titles := [sectionCount]string{"section .text", "; Code that seldom runs.", "section .data", "section .bss"}
	for id, text := range l.text {
		if len(text) > from[id] {
			fmt.Fprintf(&out, "\n%s\n%s", titles[id], text[from[id]:])
		}
	}
	return out.String()
}

// Comment adds lines of comment to the listing, such as a line of the source.
func (a *Assembler) Comment(text string) {
	if a.listing != nil {
		a.printf("%s", commentLines(indent, text))
	}
}

// Heading adds a blank line and a comment at the margin, to start a routine.
func (a *Assembler) Heading(text string) {
	if a.listing != nil {
		a.printf("\n%s", commentLines("", text))
	}
}

// Remark adds a comment to the end of the line just listed.
func (a *Assembler) Remark(text string) {
	if a.listing == nil {
		return
	}
	lines := bytes.TrimSuffix(a.listing.text[a.current], []byte("\n"))
	column := len(lines) - bytes.LastIndexByte(lines, '\n') - 1
	a.listing.text[a.current] = lines
	a.printf("%*s; %s\n", max(1, remarkColumn-column), "", commentText(text))
}

func commentLines(margin, text string) string {
	var out strings.Builder
	for line := range strings.Lines(text) {
		out.WriteString(strings.TrimRight(margin+"; "+commentText(line), " ") + "\n")
	}
	return out.String()
}

// commentText keeps text on one line: NASM ends a line at several control
// characters, and joins the next one to it after a backslash.
func commentText(text string) string {
	text = strings.TrimRight(strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, text), " ")
	if strings.HasSuffix(text, `\`) {
		text += " ;"
	}
	return text
}

func (a *Assembler) printf(format string, args ...any) {
	text := &a.listing.text[a.current]
	*text = fmt.Appendf(*text, format, args...)
}

func (a *Assembler) line(mnemonic, operands string) {
	a.printf("%s\n", strings.TrimRight(fmt.Sprintf("%s%-7s %s", indent, mnemonic, operands), " "))
}

// list adds an instruction whose memory operand is size bytes wide; 0 leaves the width unsaid.
func (a *Assembler) list(mnemonic string, size int, args ...arg) {
	if a.listing == nil {
		return
	}
	texts := make([]string, len(args))
	for i, x := range args {
		if x.reg.Size() == size && x.reg != CL {
			size = 0 // the register says it
		}
		texts[i] = a.listing.operand(x)
	}
	for i, x := range args {
		if x.kind == memory {
			texts[i] = [...]string{1: "byte ", 2: "word ", 4: "dword ", 8: "qword "}[size] + texts[i]
		}
	}
	a.line(mnemonic, strings.Join(texts, ", "))
}

func (l *listing) operand(x arg) string {
	switch x.kind {
	case register:
		return x.reg.String()
	case immediate:
		return sum(l.names[x.sym], x.imm)
	}
	var terms []string
	if x.mem.label != 0 {
		terms = append(terms, l.names[x.mem.label])
	}
	if x.mem.base != 0 {
		terms = append(terms, x.mem.base.Q().String())
	}
	if x.mem.index != 0 {
		terms = append(terms, strings.TrimSuffix(fmt.Sprintf("%v*%d", x.mem.index.Q(), x.mem.scale), "*1"))
	}
	return "[" + sum(strings.Join(terms, "+"), int64(x.mem.disp)) + "]"
}

func sum(terms string, n int64) string {
	switch {
	case terms == "":
		return strconv.FormatInt(n, 10)
	case n == 0:
		return terms
	}
	return fmt.Sprintf("%s%+d", terms, n)
}

func (a *Assembler) listLabel(l Label) { a.printf("%s:\n", a.listing.names[l]) }

func (a *Assembler) listAlign(n int) {
	switch a.current {
	case Bss:
		a.line("alignb", strconv.Itoa(n))
	case Data:
		a.line("align", strconv.Itoa(n)+", db 0")
	default:
		a.line("align", strconv.Itoa(n))
	}
}

func (a *Assembler) listZeros(n int) {
	if a.current == Bss {
		a.line("resb", strconv.Itoa(n))
	} else {
		a.line("times", strconv.Itoa(n)+" db 0")
	}
}

func (a *Assembler) listBytes(data []byte) {
	for row := range slices.Chunk(data, 16) {
		numbers := make([]string, len(row))
		for i, b := range row {
			numbers[i] = strconv.Itoa(int(b))
		}
		a.line("db", strings.Join(numbers, ", "))
	}
}

func (a *Assembler) listText(text string) {
	for line := range strings.Lines(text) {
		for row := range slices.Chunk([]byte(line), 100) {
			a.line("db", quoted(row))
		}
	}
}

// quoted quotes the runs of printable ASCII, and gives other bytes as numbers.
func quoted(text []byte) string {
	var parts []string
	for len(text) > 0 {
		n := 0
		for n < len(text) && text[n] >= ' ' && text[n] <= '~' && text[n] != '"' {
			n++
		}
		if n == 0 {
			parts, text = append(parts, strconv.Itoa(int(text[0]))), text[1:]
		} else {
			parts, text = append(parts, `"`+string(text[:n])+`"`), text[n:]
		}
	}
	return strings.Join(parts, ", ")
}

// conditional spells a mnemonic such as jne, if there is a listing to need it.
func (a *Assembler) conditional(stem string, c Cond) string {
	if a.listing == nil {
		return stem
	}
	return stem + c.String()
}

func (c Cond) String() string {
	return [...]string{"o", "no", "b", "ae", "e", "ne", "be", "a", "s", "ns", "p", "np", "l", "ge", "le", "g"}[c]
}

func (r Reg) String() string {
	n, size := r.Number(), r.Size()
	if size == 16 {
		return "xmm" + strconv.Itoa(n)
	}
	if n >= 8 {
		return "r" + strconv.Itoa(n) + [...]string{1: "b", 2: "w", 4: "d", 8: ""}[size]
	}
	name := [...]string{"ax", "cx", "dx", "bx", "sp", "bp", "si", "di"}[n]
	if size == 1 {
		return strings.TrimSuffix(name, "x") + "l"
	}
	return [...]string{2: "", 4: "e", 8: "r"}[size] + name
}
