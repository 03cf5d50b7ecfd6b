package budget

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// largest keeps sums of limits from overflowing.
const largest = 1 << 60

// ParseSteps reads a positive count, such as 1000000, 1,000,000 or 1e6.
func ParseSteps(text string) (int64, error) {
	n, ok := parseNumber(text, 1)
	if !ok {
		return 0, fmt.Errorf("%q is not a number of steps; write a positive whole number, such as 1000000 or 1e9", text)
	}
	return n, nil
}

// ParseSize reads a positive number of bytes, such as 4096, 64KiB, 256MiB or 2GB.
// K, M and G alone are the binary units.
func ParseSize(text string) (int64, error) {
	number := strings.TrimRight(text, "BbIiKkMmGgTt")
	unit, scale := strings.ToUpper(text[len(number):]), 0.0
	for power, prefix := range []string{"", "K", "M", "G", "T"} {
		switch unit {
		case prefix + "B":
			scale = math.Pow(1000, float64(power))
		case prefix, prefix + "IB":
			scale = math.Pow(1024, float64(power))
		}
	}
	n, ok := parseNumber(number, scale)
	if !ok {
		return 0, fmt.Errorf("%q is not a size; write a positive number of bytes, such as 4096, 64KiB or 256MiB", text)
	}
	return n, nil
}

func parseNumber(text string, scale float64) (int64, bool) {
	for _, group := range strings.Split(text, ",")[1:] {
		if whole, _, _ := strings.Cut(strings.TrimSpace(group), "."); len(whole) != 3 {
			return 0, false // 1,5GB is a decimal comma, not 15GB
		}
	}
	x, err := strconv.ParseFloat(strings.NewReplacer(",", "", "_", "").Replace(strings.TrimSpace(text)), 64)
	x *= scale
	return int64(min(x, largest)), err == nil && x >= 1 && !math.IsInf(x, 0) && (scale > 1 || x == math.Trunc(x))
}
