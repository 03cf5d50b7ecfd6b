// Package points adds up and writes scores, in the same way for every report.
package points

import (
	"math"
	"strconv"

	"pcflab/grader/marks"
)

// Total sets a student's score, maximum and unmarked points from the cells.
func Total(s *marks.Student) {
	var score, most, unmarked float64
	for _, cell := range s.Cells {
		score, most = score+cell.Score, most+cell.MaxScore
		if cell.Unmarked {
			unmarked += cell.MaxScore
		}
	}
	s.Score, s.MaxScore, s.Unmarked = Round(score), Round(most), Round(unmarked)
}

// Format writes points with at most four decimals.
func Format(points float64) string { return strconv.FormatFloat(Round(points), 'f', -1, 64) }

// Round rounds to four decimals.
func Round(points float64) float64 { return math.Round(points*1e4) / 1e4 }
