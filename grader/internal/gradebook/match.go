package gradebook

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"pcflab/grader/internal/sheet"
)

func idHeadings() []string       { return []string{"ID", "Identifier"} }
func nameHeadings() []string     { return []string{"Student", "Full name", "Name", "Student name"} }
func lastNameHeadings() []string { return []string{"Last name", "Surname"} }
func loginHeadings() []string {
	return []string{"SIS User ID", "SIS Login ID", "Username", "Login", "ID number", "Student ID", "Email address", "Email"}
}

// An index finds rows by one kind of key.
type index map[string][]*sheet.Row

func (x index) add(key string, row *sheet.Row) {
	if key != "" && !slices.Contains(x[key], row) {
		x[key] = append(x[key], row)
	}
}

func (b *Book) indexes() (ids, logins, names index) {
	ids, logins, names = index{}, index{}, index{}
	id, full, last, first := b.Column(idHeadings()...), b.Column(nameHeadings()...), b.Column(lastNameHeadings()...), b.Column("First name")
	if id < 0 && full < 0 && last < 0 && b.Column(loginHeadings()...) < 0 {
		id, full = 0, 1 // Moodle's worksheet, in another language
	}
	var loginColumns []int
	for _, heading := range loginHeadings() {
		loginColumns = append(loginColumns, b.Column(heading))
	}
	for _, row := range b.students {
		// Moodle writes "Participant 17".
		ids.add(sheet.Key(strings.TrimLeftFunc(row.Get(id), func(r rune) bool { return !unicode.IsDigit(r) })), row)
		logins.add(sheet.Key(row.Get(id)), row)
		for _, column := range loginColumns {
			user, _, _ := strings.Cut(row.Get(column), "@")
			logins.add(sheet.Key(row.Get(column)), row)
			logins.add(sheet.Key(user), row)
		}
		family, given, _ := strings.Cut(row.Get(full), ",")
		if last >= 0 {
			family, given = row.Get(last), row.Get(first)
		}
		names.add(letters(family+given), row)
		names.add(letters(given+family), row)
	}
	return ids, logins, names
}

// match finds each entry's row: by the id in the file's name if it had one,
// otherwise by login, otherwise by name. It never guesses between two.
func (b *Book) match(entries []Entry) (rows []*sheet.Row, warnings []string) {
	ids, logins, names := b.indexes()
	rows = make([]*sheet.Row, len(entries))
	claims := map[*sheet.Row]int{}
	for i, entry := range entries {
		found := logins[sheet.Key(entry.Student)]
		if entry.ID != "" && len(ids) > 0 {
			found = ids[sheet.Key(entry.ID)]
		} else if len(found) == 0 {
			found = names[letters(entry.Student)]
		}
		if len(found) != 1 {
			warnings = append(warnings, fmt.Sprintf("%s was not entered: %d rows of %s match", entry.Student, len(found), b.Name))
			continue
		}
		rows[i] = found[0]
		claims[found[0]]++
	}
	for i, row := range rows {
		if claims[row] > 1 {
			warnings = append(warnings, fmt.Sprintf("%s was not entered: another submission matches line %d of %s too", entries[i].Student, row.Line, b.Name))
			rows[i] = nil
		}
	}
	return rows, warnings
}

// letters keeps the letters and digits of a name, in lower case and without accents.
func letters(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, norm.NFD.String(name))
}
