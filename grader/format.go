package grader

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"slices"

	"pcflab/grader/internal/strip"
	"pcflab/internal/notebook"
)

// What we keep in a notebook is under one key of its metadata, since nbgrader's allows no additions.
//
//	notebook  version, released  in the students' copy
//	cell      given              the digest of a plain cell with given code, as it was handed out
//	cell      line               where the cell starts in a Markdown master
const (
	ownKey        = "pcflab"
	formatVersion = 1
)

func own(metadata map[string]any, key string) any {
	object, _ := metadata[ownKey].(map[string]any)
	return object[key]
}

func checkVersion(n *notebook.Notebook) error {
	if version, _ := notebook.Number(own(n.Metadata, "version")); version > formatVersion {
		return fmt.Errorf("the assignment is in format %v, and this release reads format %d; upgrade pcflab", version, formatVersion)
	}
	return nil
}

// isStudentsCopy recognises our release by its metadata, and nbgrader's by an answer that is
// still as it was sealed. Neither has markers, so with those it has been made a master again.
func isStudentsCopy(n *notebook.Notebook) bool {
	hasMarker := func(cell *notebook.Cell) bool {
		_, _, found := strip.Marker(cell.Source)
		return found
	}
	isStub := func(cell *notebook.Cell) bool {
		role, _ := cell.Nbgrader()
		return role.Solution && cell.Type == notebook.Code && cell.IsSealed(role)
	}
	return !slices.ContainsFunc(n.Cells, hasMarker) && (own(n.Metadata, "released") == true || slices.ContainsFunc(n.Cells, isStub))
}

// digest recognises a plain cell that is still as it was handed out.
func digest(text string) string {
	sum := sha256.Sum256([]byte(text))
	return hex.EncodeToString(sum[:6])
}
