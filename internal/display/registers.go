package display

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"pcflab/amachine"
	"pcflab/internal/display/internal/rich"
	"pcflab/internal/draw/scene"
)

// An edit is an item of a register, and what a step did with it.
type edit struct {
	item string
	kind string // added, gone, or empty if it stays
}

// The kinds of edit are classes in player.css.
const added, gone = "pcf-new", "pcf-gone"

// compare lines up two versions of a register. Stacks change at the top, which
// comes first, so among equal items it pairs those nearest the end.
func compare(before, after []string) []edit {
	before, after = bounded(before), bounded(after)
	common := make([][]int, len(before)+1)
	for i := range common {
		common[i] = make([]int, len(after)+1)
		for j := 1; i > 0 && j <= len(after); j++ {
			if common[i][j] = max(common[i-1][j], common[i][j-1]); before[i-1] == after[j-1] {
				common[i][j] = common[i-1][j-1] + 1
			}
		}
	}
	var edits []edit
	for i, j := len(before), len(after); i > 0 || j > 0; {
		switch {
		case i > 0 && j > 0 && before[i-1] == after[j-1]:
			i, j, edits = i-1, j-1, append(edits, edit{after[j-1], ""})
		case j > 0 && (i == 0 || common[i][j-1] >= common[i-1][j]):
			j, edits = j-1, append(edits, edit{after[j-1], added})
		default:
			i, edits = i-1, append(edits, edit{before[i-1], gone})
		}
	}
	slices.Reverse(edits)
	return withoutRemarks(edits)
}

// withoutRemarks keeps a line such as "… 12 more" from counting as a change,
// and likewise the items that only slide under it or out from under it.
func withoutRemarks(edits []edit) []edit {
	isRemark := func(e edit) bool { return strings.HasPrefix(e.item, "… ") }
	if !slices.ContainsFunc(edits, isRemark) {
		return edits
	}
	end := len(edits)
	for end > 0 && (edits[end-1].kind != "" || isRemark(edits[end-1])) {
		end--
	}
	kept := edits[:0]
	for i, e := range edits {
		if isRemark(e) || end > 0 && i >= end {
			if e.kind == gone {
				continue
			}
			e.kind = ""
		}
		kept = append(kept, e)
	}
	return kept
}

func bounded(items []string) []string {
	kept := make([]string, min(len(items), maxRegisterItems))
	for i := range kept {
		kept[i] = rich.Plain(items[i]).Shorten(maxCellLength).Plain
	}
	if len(items) > len(kept) {
		kept = append(kept, fmt.Sprintf("… %d more", len(items)-len(kept)))
	}
	return kept
}

func itemsOf(state amachine.State, name string) []string {
	for _, part := range state.Parts {
		if part.Name == name {
			return part.Items
		}
	}
	return nil
}

// registerWidths is the longest item, in characters, that each register ever holds.
// One that stays empty is not shown.
func registerWidths(frames []amachine.Frame) map[string]int {
	widths := map[string]int{}
	for _, f := range frames {
		for _, part := range f.State.Parts {
			for _, item := range part.Items {
				widths[part.Name] = max(widths[part.Name], utf8.RuneCountInString(item))
			}
		}
	}
	return widths
}

// stateHTML is a panel for each register, with what the step removed and added.
// A panel keeps its width throughout the run.
func stateHTML(before, after amachine.State, widths map[string]int) string {
	var panels strings.Builder
	for _, part := range after.Parts {
		if width := widths[part.Name]; width > 0 {
			share := min(max(width, 12), 100)
			// In pixels: room for the name, for a short item on one line, and for a long one on two.
			least := max(10*len(part.Name), 36+8*min(width, 22), 40+4*share)
			panels.WriteString(div("", fmt.Sprintf("flex:%d 1 %dpx", share, least),
				div("pcf-label", "", scene.Escape(part.Name))+itemsHTML(compare(itemsOf(before, part.Name), part.Items))))
		}
	}
	return div("pcf-panels", "", panels.String())
}

func itemsHTML(edits []edit) string {
	var b strings.Builder
	remains := false
	for i, e := range edits {
		html := scene.Escape(e.item)
		if e.kind == gone && i+1 < len(edits) && edits[i+1].kind == added {
			html = difference(e.item, edits[i+1].item)
		} else if e.kind == added && i > 0 && edits[i-1].kind == gone {
			html = difference(e.item, edits[i-1].item)
		}
		if e.item != "" {
			b.WriteString(div(strings.TrimSpace("pcf-item "+e.kind), "", "<span>"+sharpenAngles(html)+"</span>"))
			remains = remains || e.kind != gone
		}
	}
	if !remains {
		b.WriteString(div("pcf-item pcf-empty", "", "empty"))
	}
	return b.String()
}

// sharpenAngles sets off the brackets of pairs and closures, which monospaced fonts draw almost as parentheses.
func sharpenAngles(html string) string {
	const open = "<b class='pcf-angle'>"
	return strings.ReplaceAll(strings.ReplaceAll(html, "⟨", open+"⟨</b>"), "⟩", open+"⟩</b>")
}

// difference underlines the words of an item that set it apart from the one it
// replaces or is replaced by, if the two have much in common.
func difference(item, other string) string {
	a, b := words(item), words(other)
	start, end := 0, 0
	for start < min(len(a), len(b)) && a[start] == b[start] {
		start++
	}
	for start+end < min(len(a), len(b)) && a[len(a)-1-end] == b[len(b)-1-end] {
		end++
	}
	join := func(words []string) string { return scene.Escape(strings.Join(words, "")) }
	if 2*(start+end) < min(len(a), len(b)) || start+end == 0 {
		return join(a)
	}
	return join(a[:start]) + "<u>" + join(a[start:len(a)-end]) + "</u>" + join(a[len(a)-end:])
}

// words cuts text into runs of letters and digits, and single other characters.
func words(text string) (all []string) {
	for text != "" {
		rest := strings.TrimLeftFunc(text, func(r rune) bool { return unicode.IsLetter(r) || unicode.IsNumber(r) })
		_, size := utf8.DecodeRuneInString(text)
		size = max(size, len(text)-len(rest))
		all, text = append(all, text[:size]), text[size:]
	}
	return all
}
