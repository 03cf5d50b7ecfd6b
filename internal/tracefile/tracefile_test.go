package tracefile_test

import (
	"encoding/json"
	"io"
	"os"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"pcflab/amachine"
	"pcflab/amachine/cam"
	"pcflab/amachine/krivine"
	"pcflab/internal/enginetest"
	"pcflab/internal/tracefile"
	"pcflab/pcf/budget"
)

func write(t *testing.T, engine string, load amachine.Loader, term string, format func(*tracefile.File, io.Writer) error) string {
	t.Helper()
	trace, err := amachine.Record(load, enginetest.Core(t, term, true), budget.NewMeter(t.Context(), budget.Limits{}), 100)
	if err != nil {
		t.Fatal(err)
	}
	var out strings.Builder
	if err := format(tracefile.OfMachine(engine, trace), &out); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

// The files in testdata were written by the first release, and are never written again.
func frozen(t *testing.T, name string) string {
	t.Helper()
	data, err := os.ReadFile("testdata/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func TestJSONIsStillVersion1(t *testing.T) {
	// Sentences are for people, and may be reworded.
	prose := cmpopts.IgnoreMapEntries(func(key string, _ any) bool { return key == "says" || key == "message" })
	for name, text := range map[string]string{
		"value.v1.json": write(t, "krivine", krivine.Load, "(λx. x) A", (*tracefile.File).WriteJSON),
		"fault.v1.json": write(t, "cam", cam.Load, "1 / 0", (*tracefile.File).WriteJSON),
	} {
		var got, want map[string]any
		if err := json.Unmarshal([]byte(text), &got); err != nil {
			t.Fatal(err, text)
		}
		if err := json.Unmarshal([]byte(frozen(t, name)), &want); err != nil {
			t.Fatal(err)
		}
		if diff := cmp.Diff(want, got, prose); diff != "" {
			t.Errorf("%s (-want +got):\n%s", name, diff)
		}
	}
}

func TestTSVKeepsItsColumns(t *testing.T) {
	got := write(t, "krivine", krivine.Load, "(λx. x) A", (*tracefile.File).WriteTSV)
	if diff := cmp.Diff(frozen(t, "value.v1.tsv"), got); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}
