package celltest

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"strconv"
	"strings"

	"pcflab/pcf/diag"
	"pcflab/pcf/fault"
)

const (
	fingerprintVersion = 1
	leftOut            = '.'
	wholeLength        = 10 // characters, so 59 bits
)

// A fingerprint stands in for the solution in a student's notebook, as VERSION:EACH:WHOLE.
// One character of each answer is enough to find a failing input, and too little to find the
// right value by trying some. The whole decides, and confirms only a guess at all answers at once.
//
// Released notebooks hold fingerprints, so what a version means must never change.
type fingerprint struct {
	each  string // for each input, a character or leftOut
	whole string
}

func (f fingerprint) String() string {
	return fmt.Sprintf("%d:%s:%s", fingerprintVersion, f.each, f.whole)
}

// fingerprintOf takes an answer for each input, "" for one that is left out.
func fingerprintOf(answers []string) fingerprint {
	var each strings.Builder
	for i, answer := range answers {
		each.WriteByte(character(i, answer))
	}
	return fingerprint{each.String(), digest(strings.Join(answers, "\n"), wholeLength)}
}

func character(i int, answer string) byte {
	if answer == "" {
		return leftOut
	}
	return digest(strconv.Itoa(i)+" "+answer, 1)[0]
}

func digest(text string, length int) string {
	const digits = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789"
	sum := sha256.Sum256([]byte(text))
	var out []byte
	for n := binary.BigEndian.Uint64(sum[:]); len(out) < length; n /= uint64(len(digits)) {
		out = append(out, digits[n%uint64(len(digits))])
	}
	return string(out)
}

func (t *Test) readFingerprint(inputs int) (fingerprint, error) {
	parts := strings.Split(t.Expect, ":")
	version, _ := strconv.Atoi(parts[0])
	if version > fingerprintVersion {
		return fingerprint{}, diag.Errorf("bad-test", t.Span, "this test is in format %d, and this release reads format %d", version, fingerprintVersion).
			Hintf("upgrade pcflab")
	}
	if version != fingerprintVersion || len(parts) != 3 || len(parts[1]) != inputs || len(parts[2]) != wholeLength {
		return fingerprint{}, diag.Errorf("bad-test", t.Span, "this test has been changed, or a type that it uses has").
			Hintf("take this cell again from the assignment as it was handed out")
	}
	return fingerprint{parts[1], parts[2]}, nil
}

// compareWithFingerprint takes the results on the inputs that are not left out,
// or nil if they have to be run one by one.
func (tr *Trials) compareWithFingerprint(ctx context.Context, env Env, results []string) Verdict {
	answers := make([]string, len(tr.inputs))
	for i, input := range tr.inputs {
		if tr.print.each[i] == leftOut {
			continue
		}
		if len(results) == 0 {
			var err error
			if results, _, err = evaluate(ctx, env, tr.test.Term, input); err != nil {
				return Verdict{Err: err, Input: tr.test.show(input)}
			}
		}
		if answers[i], results = results[0], results[1:]; character(i, answers[i]) != tr.print.each[i] {
			return Verdict{Err: fault.AssertFailed(tr.test.Span, "another value", answers[i]), Input: tr.test.show(input)}
		}
	}
	if fingerprintOf(answers) != tr.print {
		return Verdict{Err: diag.Errorf(CodeCondition, tr.test.Span, "the result is wrong on one of the inputs").
			Hintf("this test cannot tell which; it is likely a rare case, such as an empty list, zero or equal elements")}
	}
	return Verdict{}
}
