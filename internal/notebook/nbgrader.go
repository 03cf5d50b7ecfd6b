package notebook

import (
	"crypto/md5"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"math"
	"strconv"
	"strings"
)

const nbgraderSchema = 3

// Nbgrader is what nbgrader keeps in a cell's metadata.
//
//	autograded answer       Solution
//	autograder tests        Grade, Locked
//	manually graded answer  Grade, Solution
//	manually graded task    Task, Locked
//	read-only               Locked
type Nbgrader struct {
	ID                            string
	Grade, Solution, Locked, Task bool
	Points                        float64
}

// Plain reports whether the cell has no role in an assignment.
func (g Nbgrader) Plain() bool { return !g.Grade && !g.Solution && !g.Locked && !g.Task }

// readOnly is nbgrader's is_locked.
func (g Nbgrader) readOnly() bool { return !g.Solution && (g.Grade || g.Locked) }

// Nbgrader returns the cell's nbgrader metadata, of any schema up to version 3.
// With an error it still returns what could be read.
func (c *Cell) Nbgrader() (Nbgrader, error) {
	object, _ := c.Metadata["nbgrader"].(map[string]any)
	flag := func(key string) bool { return object[key] == true }
	g := Nbgrader{Grade: flag("grade"), Solution: flag("solution"), Locked: flag("locked"), Task: flag("task")}
	if id := object["grade_id"]; id != nil {
		g.ID = fmt.Sprint(id)
	}
	if version, _ := Number(object["schema_version"]); version > nbgraderSchema {
		return g, fmt.Errorf("its nbgrader metadata has schema version %v, and this release reads up to %d", version, nbgraderSchema)
	}
	if !g.Grade && !g.Task {
		return g, nil
	}
	if object["points"] == nil {
		return g, fmt.Errorf("it is graded but its nbgrader metadata has no points")
	}
	points, ok := Number(object["points"])
	if !ok || points < 0 {
		return g, fmt.Errorf("its points are %q; they must be a number, 0 or more", fmt.Sprint(object["points"]))
	}
	g.Points = points
	return g, nil
}

// Number reads a finite number from metadata, whether it was parsed, set by a
// program or, as old versions of nbgrader did, stored as a string.
func Number(value any) (float64, bool) {
	switch value.(type) {
	case json.Number, string, int, int64, uint64, float64:
		number, err := strconv.ParseFloat(strings.TrimSpace(fmt.Sprint(value)), 64)
		return number, err == nil && !math.IsNaN(number) && !math.IsInf(number, 0)
	}
	return 0, false
}

// SetNbgrader replaces the cell's nbgrader metadata with schema version 3.
func (c *Cell) SetNbgrader(g Nbgrader) {
	object := map[string]any{
		"schema_version": nbgraderSchema, "grade_id": g.ID,
		"grade": g.Grade, "solution": g.Solution, "locked": g.Locked, "task": g.Task,
	}
	if g.Grade || g.Task {
		object["points"] = g.Points
	}
	c.Set("nbgrader", object)
}

// Seal does to a cell what nbgrader does on release: it records the cell's type
// and checksum, and asks Jupyter not to delete it, nor to edit it if it is locked.
func (c *Cell) Seal(g Nbgrader) {
	c.SetNbgrader(g)
	object := c.Metadata["nbgrader"].(map[string]any)
	object["cell_type"], object["checksum"] = c.Type, c.checksum(g)
	c.Set("deletable", false)
	if g.readOnly() {
		c.Set("editable", false)
	}
}

// IsSealed reports whether the cell was released, and has not changed since.
func (c *Cell) IsSealed(g Nbgrader) bool {
	object, _ := c.Metadata["nbgrader"].(map[string]any)
	return object["checksum"] == c.checksum(g)
}

// checksum follows nbgrader's compute_checksum, which hashes Python's spelling of each field.
func (c *Cell) checksum(g Nbgrader) string {
	python := map[bool]string{true: "True", false: "False"}
	text := c.Source + c.Type + python[g.Grade] + python[g.Solution] + python[g.readOnly()] + g.ID
	if g.Grade {
		text += strconv.FormatFloat(g.Points, 'f', -1, 64)
		if g.Points == math.Trunc(g.Points) {
			text += ".0"
		}
	}
	sum := md5.Sum([]byte(text))
	return hex.EncodeToString(sum[:])
}
