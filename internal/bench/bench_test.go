package bench_test

import (
	"bytes"
	"fmt"
	"runtime"
	"strings"
	"testing"
	"time"

	"pcflab/internal/bench"
)

func ExampleTable() {
	var table bench.Table
	table.Row("Program", "Time", "Ratio")
	table.Row("nfib", bench.Median([]time.Duration{9e6, 1e6, 25e5}), bench.Ratio(time.Second, 2*time.Second))
	table.Row("mean", "", bench.GeometricMean([]float64{0.5, 8}))
	fmt.Print(table)
	// Output:
	// | Program |   Time | Ratio |
	// | ------- | -----: | ----: |
	// | nfib    | 2.5 ms |  0.50 |
	// | mean    |        |  2.00 |
}

func TestPeakMemoryIsTheCommandsOwn(t *testing.T) {
	const megabyte = 1 << 20
	ballast := bytes.Repeat([]byte{1}, 64*megabyte)
	dd := func(size string) bench.Command {
		return bench.Command{Args: []string{"dd", "if=/dev/zero", "of=/dev/null", "count=1", "bs=" + size}}
	}
	samples, err := bench.Compare(t.Context(), 1, dd("16M"), dd("128M"))
	if err != nil {
		t.Fatal(err)
	}
	for i, least := range []int64{15, 127} {
		if s := samples[i]; s.PeakRSS < least*megabyte || s.PeakRSS > (least+10)*megabyte || s.Wall <= 0 {
			t.Errorf("a command of %d MiB measured %+v", least, s)
		}
	}
	runtime.KeepAlive(ballast)
}

func TestWrongOutputIsAnError(t *testing.T) {
	_, err := bench.Compare(t.Context(), 1, bench.Command{Args: []string{"echo", "1"}, Want: "2\n"})
	if err == nil || !strings.Contains(err.Error(), `printed "1", not "2"`) {
		t.Errorf("got %v", err)
	}
}
