// Package marks is the outcome of grading, as grades.json stores it.
package marks

// Version is the version of the format of grades.json.
const Version = 1

// A File is all of grades.json. Later releases may add fields to a version.
type File struct {
	Version int `json:"version"`
	Run
	Students []Student `json:"students"`
}

// A Run is what was graded, and how. The limits are the least that a test had.
type Run struct {
	Assignment string  `json:"assignment"` // the master's file name without its extension
	Title      string  `json:"title"`      // its title or first heading
	MaxScore   float64 `json:"max_score"`
	Engine     string  `json:"engine"`
	EngineNote string  `json:"engine_note,omitempty"` // why the tests were not compiled to x86
	MaxSteps   int64   `json:"max_steps"`
	MaxMemory  int64   `json:"max_memory"`
	MaxOutput  int64   `json:"max_output"`
}

// A Student is the outcome for one submission.
type Student struct {
	Student  string   `json:"student"`
	Score    float64  `json:"score"`
	MaxScore float64  `json:"max_score"`
	Unmarked float64  `json:"unmarked"`         // points that wait for the instructor
	ID       string   `json:"id,omitempty"`     // Canvas's user id or Moodle's participant number
	Late     bool     `json:"late"`             // as Canvas says
	Files    []string `json:"files,omitempty"`  // those that were graded
	Notes    []string `json:"notes,omitempty"`  // what was repaired or unreadable
	Errors   []string `json:"errors,omitempty"` // diagnostics of the student's code that cost marks
	Cells    []Cell   `json:"cells"`
}

// A Cell is the outcome for one graded cell of the master.
type Cell struct {
	ID       string  `json:"id"`
	Score    float64 `json:"score"`
	MaxScore float64 `json:"max_score"`
	Tests    []Test  `json:"tests,omitempty"`

	Manual   bool   `json:"manual,omitempty"`   // the instructor marks it
	Unmarked bool   `json:"unmarked,omitempty"` // and has yet to
	Answer   string `json:"answer,omitempty"`   // what the student wrote there
	Comment  string `json:"comment,omitempty"`  // the instructor's
}

// A Test is the outcome of one test.
type Test struct {
	Source    string `json:"source"`
	Hidden    bool   `json:"hidden,omitempty"`
	Condition bool   `json:"condition,omitempty"` // it has no share of the points, and its cell earns nothing if it fails
	Status    Status `json:"status"`
	Input     string `json:"input,omitempty"` // the counterexample of a random test
	Expected  string `json:"expected,omitempty"`
	Actual    string `json:"actual,omitempty"`
	Message   string `json:"message,omitempty"`
}

// Status is how a test ended.
type Status string

// The ways a test ends.
const (
	Passed  Status = "passed"
	Wrong   Status = "wrong"   // a wrong value, or a condition that does not hold
	Crashed Status = "crashed" // a run-time error
	Limit   Status = "limit"   // out of steps, memory or output
	Invalid Status = "invalid" // what it needs does not parse or type-check
	Missing Status = "missing" // what it needs is not defined, or is still the stub
	Timeout Status = "timeout" // the clock ran out: the one status that may depend on the machine
)
