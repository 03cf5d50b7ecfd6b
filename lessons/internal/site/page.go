package site

import (
	"errors"
	"fmt"
	"path"
	"strings"
	"unicode"

	"pcflab/lessons/internal/myst"
	"pcflab/pcf/diag"
	"pcflab/pcf/source"
)

const (
	codeSyntax diag.Code = "lesson-syntax"
	codeLink   diag.Code = "broken-link"
	codeCell   diag.Code = "lesson-cell"
	codeSize   diag.Code = "lesson-size"
)

// A page is one lesson on its way from Markdown to HTML and a notebook.
type page struct {
	name     string // of the Markdown file, within the course
	url      string // of the HTML file, within the site
	file     *source.File
	doc      *myst.Document
	problems diag.List

	attachments map[string]attachment // by the image's name in the course
	included    int                   // the bytes that {literalinclude} has read
	run         *run
}

func loadPage(folder Folder, name string) (*page, error) {
	file, err := readText(folder, name)
	if err != nil {
		return nil, err
	}
	return parsePage(name, file), nil
}

// readText does not guess at a legacy code page. Its error quotes no line, which might be a solution.
func readText(folder Folder, name string) (*source.File, error) {
	data, err := folder.read(name, maxLessonSize)
	if _, tooLarge := errors.AsType[sizeError](err); tooLarge {
		return nil, diag.Limitf(codeSize, source.Span{}, "cannot read %s: %s", folder.display(name), err)
	} else if err != nil {
		return nil, fmt.Errorf("cannot read %s: %s", folder.display(name), reason(err))
	}
	text, exact := source.DecodeText(data)
	file := source.NewFile(folder.display(name), text)
	if !exact {
		at := max(strings.IndexRune(text, unicode.ReplacementChar), 0)
		return nil, diag.Errorf(codeSyntax, source.Span{}, "%s: this is not UTF-8 or UTF-16", source.Span{File: file, Start: at, End: at}).
			Hintf("save the file as UTF-8")
	}
	return file, nil
}

func parsePage(name string, file *source.File) *page {
	p := &page{name: name, url: withExtension(name, ".html"), file: file, doc: myst.Parse(file.Text), attachments: map[string]attachment{}}
	for _, problem := range p.doc.Problems {
		d := diag.Errorf(codeSyntax, p.at(problem.Offset), "%s", problem.Message)
		if problem.Warning {
			d.Severity = diag.Warning
		}
		if problem.Hint != "" {
			d.Hints = []string{problem.Hint}
		}
		p.fail(d)
	}
	return p
}

func (p *page) fail(d *diag.Diagnostic) { p.problems = append(p.problems, d) }

// at is the text from offset to the end of its line.
func (p *page) at(offset int) source.Span {
	offset = min(max(offset, 0), len(p.file.Text))
	rest, _, _ := strings.Cut(p.file.Text[offset:], "\n")
	return source.Span{File: p.file, Start: offset, End: offset + len(rest)}
}

// lineSpan is the line of a file with the given number, or else its last.
func lineSpan(file *source.File, number int) source.Span {
	start := 0
	for range number - 1 {
		start += strings.IndexByte(file.Text[start:], '\n') + 1
	}
	return source.Span{File: file, Start: start, End: start}.WholeLine()
}

func (p *page) title() string {
	if p.doc.Title != "" {
		return p.doc.Title
	}
	return titleOf(withExtension(p.name, ""))
}

// titleOf makes "Data types" of "week1/02-data_types".
func titleOf(name string) string {
	name = path.Base(name)
	words := []rune(strings.NewReplacer("-", " ", "_", " ").Replace(strings.TrimLeft(name, "0123456789-_. ")))
	if len(words) == 0 {
		return name
	}
	words[0] = unicode.ToUpper(words[0])
	return string(words)
}

// number is the lesson's place as its file's name gives it, unless its title says so too.
func (p *page) number() string {
	digits := leadingDigits(path.Base(p.name))
	if digits == "" || len(digits) > 3 || leadingDigits(p.title()) != "" {
		return ""
	}
	return strings.TrimLeft(digits[:len(digits)-1], "0") + digits[len(digits)-1:]
}

func (p *page) isIndex() bool { return path.Base(p.url) == indexFile }

// notebookURL is "" for the front page of a course or a section, unless it has cells.
func (p *page) notebookURL() string {
	if p.isIndex() && len(p.doc.Cells) == 0 {
		return ""
	}
	return path.Join(NotebookFolder, withExtension(p.name, ".ipynb"))
}

func withExtension(name, extension string) string {
	return strings.TrimSuffix(name, path.Ext(name)) + extension
}
