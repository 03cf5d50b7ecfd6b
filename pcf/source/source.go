// Package source holds program text and places in it.
package source

import (
	"fmt"
	"sort"
	"strings"
	"unicode/utf8"
)

// A File is a named text: a file on disk or a notebook cell.
type File struct {
	Name string
	Text string
	// LinesBefore is added to line numbers, for a text that is a part of the named file.
	LinesBefore int

	lineStarts []int
	characters []int // before each block of the text, so that a column in a long line is cheap
}

// NewFile indexes text. A line ends at \n, \r\n or \r.
func NewFile(name, text string) *File {
	starts := []int{0}
	for i := range len(text) {
		if text[i] == '\n' || text[i] == '\r' && !strings.HasPrefix(text[i+1:], "\n") {
			starts = append(starts, i+1)
		}
	}
	characters := []int{0}
	for end := blockSize; end <= len(text); end += blockSize {
		characters = append(characters, characters[len(characters)-1]+countCharacters(text[end-blockSize:end]))
	}
	return &File{Name: name, Text: text, lineStarts: starts, characters: characters}
}

const blockSize = 256

// countCharacters counts first bytes, so that a text may be cut anywhere.
func countCharacters(text string) (n int) {
	for i := range len(text) {
		if utf8.RuneStart(text[i]) {
			n++
		}
	}
	return n
}

func (f *File) charactersBefore(offset int) int {
	block := offset / blockSize
	return f.characters[block] + countCharacters(f.Text[block*blockSize:offset])
}

// Span covers the whole file.
func (f *File) Span() Span { return Span{File: f, End: len(f.Text)} }

// A Span is the bytes of a file from Start up to End. The zero Span is nowhere.
type Span struct {
	File       *File
	Start, End int
}

// Text is the text that s covers.
func (s Span) Text() string {
	if s.File == nil {
		return ""
	}
	return s.File.Text[s.Start:s.End]
}

// To reaches from the start of s to the end of last.
func (s Span) To(last Span) Span {
	s.End = max(s.End, last.End)
	return s
}

// Contains reports whether inner lies within s.
func (s Span) Contains(inner Span) bool {
	return s.File == inner.File && s.Start <= inner.Start && inner.End <= s.End
}

// Line is the number, from 1, of the line on which s starts, or 0 if s is nowhere.
func (s Span) Line() int {
	if s.File == nil {
		return 0
	}
	return s.File.LinesBefore + sort.SearchInts(s.File.lineStarts, s.Start+1)
}

// Column is where s starts in its line, in characters from 1.
func (s Span) Column() int {
	if s.File == nil {
		return 0
	}
	return s.File.charactersBefore(s.Start) - s.File.charactersBefore(s.WholeLine().Start) + 1
}

// WholeLine covers the line on which s starts, without its line end.
func (s Span) WholeLine() Span {
	if s.File == nil {
		return s
	}
	text, starts, line := s.File.Text, s.File.lineStarts, s.Line()-s.File.LinesBefore
	start, end := starts[line-1], len(text)
	if line < len(starts) {
		end = starts[line]
	}
	return Span{s.File, start, start + len(strings.TrimRight(text[start:end], "\r\n"))}
}

// String is file:line:column.
func (s Span) String() string {
	if s.File == nil {
		return ""
	}
	return fmt.Sprintf("%s:%d:%d", s.File.Name, s.Line(), s.Column())
}
