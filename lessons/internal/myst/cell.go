package myst

import (
	"bytes"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"pcflab/pcf/diag"
)

// The tags that change how a cell is run or shown. Others only reach the notebook.
const (
	HideInput       = "hide-input"
	HideOutput      = "hide-output"
	HideCell        = "hide-cell"
	RemoveInput     = "remove-input"
	RemoveOutput    = "remove-output"
	RemoveCell      = "remove-cell"
	RaisesException = "raises-exception"
	SkipExecution   = "skip-execution"
	Check           = "check" // asserts that test the answer to an exercise
)

const knownTags = HideInput + " " + HideOutput + " " + HideCell + " " + RemoveInput + " " + RemoveOutput + " " +
	RemoveCell + " " + RaisesException + " " + SkipExecution + " " + Check

// A Cell is a {code-cell}, or a {written-answer} of an assignment.
type Cell struct {
	Index    int // in Document.Cells
	Number   int // its place, from 1, among the code cells of the notebook; 0 in a solution
	Source   string
	Offset   int // of the opening fence
	Line     int // of the first line of Source, from 1
	Tags     []string
	Written  bool           // it holds prose and is not run
	Grading  map[string]any // nbgrader's metadata, or nil
	Exercise *Exercise      // the exercise that it stands in, or solves
	Solution bool           // it stands in a {solution}

	// The caller sets these.
	HTML string // the whole cell on a page
	Text string // its output in plain text, which a solution shows in a notebook
}

// Has reports whether the cell carries a tag.
func (c *Cell) Has(tag string) bool { return slices.Contains(c.Tags, tag) }

// An Exercise groups the cells that set, check and solve one task.
type Exercise struct {
	Number   int // 0 if it has none
	Checks   []*Cell
	Solution []*Cell
}

func (doc *Document) readCell(d *directive) {
	body := doc.body(d)
	code := body
	for line := range strings.Lines(body) {
		if strings.TrimSpace(line) != "" {
			break
		}
		code = code[len(line):]
	}
	cell := &Cell{Index: len(doc.Cells), Source: strings.TrimRight(code, " \t\n"), Offset: d.Pos(), Written: d.form == formWritten}
	cell.Line = doc.lineOf(d.Pos()) + 1
	if d.Lines().Len() > 0 {
		cell.Line = doc.lineOf(d.Lines().At(0).Start) + strings.Count(body[:len(body)-len(code)], "\n")
	}
	d.cell, doc.Cells = cell, append(doc.Cells, cell)
	doc.readTags(d)
	doc.readGrading(d)
	if doc.placeCell(d); !cell.Solution && !cell.Written {
		cell.Number = doc.count("cell")
	}
	// Jupytext names the highlighter here, and the kernel borrows Haskell's.
	if !cell.Written && !isPCF(d.argument) && d.argument != "" && d.argument != "haskell" {
		doc.fail(d.Pos(), fmt.Sprintf("a cell runs PCF⁺, not %q", d.argument), "write pcf or nothing after {code-cell}; to show other code, use a plain fence")
	}
}

func isPCF(language string) bool {
	return slices.Contains([]string{"pcf", "pcf+", "pcf⁺"}, strings.ToLower(language))
}

// lineOf counts on from the last offset that it was given, as cells come in order.
func (doc *Document) lineOf(offset int) int {
	if offset < doc.counted.offset {
		doc.counted = position{}
	}
	doc.counted = position{offset, doc.counted.newlines + bytes.Count(doc.source[doc.counted.offset:offset], []byte("\n"))}
	return doc.counted.newlines + 1
}

type position struct{ offset, newlines int }

func (doc *Document) readTags(d *directive) {
	known, tags := strings.Fields(knownTags), d.options["tags"]
	for _, tag := range tags.words() {
		if dashed := strings.ReplaceAll(tag, "_", "-"); slices.Contains(known, dashed) {
			tag = dashed
		} else if diag.Nearest(tag, slices.Values(known)) != "" {
			doc.warn(tags.offset, fmt.Sprintf("the tag %q has no effect", tag), suggest(tag, known))
		}
		if !d.cell.Has(tag) {
			d.cell.Tags = append(d.cell.Tags, tag)
		}
	}
}

// readGrading turns :answer:, :test:, :given: and :points: into nbgrader's flags.
func (doc *Document) readGrading(d *directive) {
	kinds := map[string]option{}
	for _, name := range []string{"answer", "test", "given", "nbgrader"} {
		if o, ok := d.options[name]; ok {
			kinds[name] = o
		}
	}
	if d.cell.Written {
		kinds["written-answer"] = option{value: d.argument, offset: d.Pos()}
	}
	if len(kinds) > 1 {
		doc.fail(d.Pos(), "a cell cannot be both "+strings.Join(slices.Sorted(maps.Keys(kinds)), " and "), "split it")
		return
	}
	points, hasPoints := d.options["points"]
	for kind, o := range kinds {
		if kind == "nbgrader" {
			doc.copyGrading(d.cell, o)
			continue
		}
		d.cell.Grading = doc.grading(kind, o, points, hasPoints)
	}
	if hasPoints && len(kinds) == 0 {
		doc.fail(points.offset, "only a test has points", "add a line \":test: NAME\"")
	}
}

func (doc *Document) copyGrading(cell *Cell, o option) {
	flags, ok := o.value.(map[string]any)
	switch {
	case !ok:
		doc.fail(o.offset, "the nbgrader option must be a mapping", "")
	case flags["grade"] == true || flags["solution"] == true || flags["locked"] == true:
		cell.Grading = flags
	}
}

func (doc *Document) grading(kind string, name, points option, hasPoints bool) map[string]any {
	const nameLetters = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-"
	id := name.text()
	if id == "" || strings.Trim(id, nameLetters) != "" {
		doc.fail(name.offset, fmt.Sprintf("this %s needs a name of letters, digits, - and _", kind), "")
	}
	graded := kind == "test" || kind == "written-answer"
	solved := kind == "answer" || kind == "written-answer"
	flags := map[string]any{"schema_version": 3, "grade_id": id, "grade": graded, "solution": solved, "locked": !solved, "task": false}
	value, err := strconv.ParseFloat(points.text(), 64)
	switch {
	case graded && !hasPoints:
		doc.fail(name.offset, fmt.Sprintf("the %s %q has no points", kind, id), "add a line such as \":points: 2\"")
	case graded && (err != nil || !(value >= 0) || math.IsInf(value, 0)):
		doc.fail(points.offset, fmt.Sprintf("points must be a number from 0 up, not %q", points.text()), "")
	case graded:
		flags["points"] = value
	case hasPoints:
		doc.fail(points.offset, "only a test has points", "move this line to the test of this answer")
	}
	return flags
}

// placeCell ties a cell to the exercise or solution around it.
func (doc *Document) placeCell(d *directive) {
	cell := d.cell
	if solution := enclosing(d, formSolution); solution != nil {
		cell.Solution, cell.Exercise = true, solution.exercise
		if cell.Exercise != nil {
			cell.Exercise.Solution = append(cell.Exercise.Solution, cell)
		}
	} else if exercise := enclosing(d, formExercise); exercise != nil {
		cell.Exercise = exercise.exercise
	}
	switch {
	case !cell.Has(Check):
	case cell.Exercise == nil || cell.Solution:
		doc.fail(d.options["tags"].offset, "a check belongs inside an {exercise}, outside its {solution}", "")
	default:
		cell.Exercise.Checks = append(cell.Exercise.Checks, cell)
	}
}
