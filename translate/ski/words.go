package ski

import (
	"slices"
	"strconv"
	"strings"

	"pcflab/pcf/diag"
	"pcflab/pcf/source"
	"pcflab/pcf/value"
	"pcflab/translate/core"
)

// maxArity bounds the number in a word such as S3, TUPLE3 or Node/3.
const maxArity = maxDepth

// atomNamed is the atom that a word stands for, or nil.
func atomNamed(word string, at source.Span) Term {
	switch word {
	case "TRUE", "True":
		return Bool(true)
	case "FALSE", "False":
		return Bool(false)
	case "IF":
		return &If{at}
	case "NIL":
		return Con{value.Nil}
	case "CONS":
		return Con{value.Cons}
	case "FAIL":
		return &Fail{core.Fail{Span: at}}
	}
	if op := slices.Index(operatorNames[:], word); op >= 0 {
		return &Prim{value.Op(op), at}
	}
	stem := strings.TrimRight(word, "0123456789")
	n, err := strconv.Atoi(word[len(stem):])
	numbered := err == nil && n >= 1 && n <= maxArity
	if stem == "TUPLE" && numbered && n >= 2 {
		return Con{value.Tuple(n)}
	}
	for i, c := range combinators {
		if c.name == word {
			return Comb(i)
		} else if c.name == stem && numbered && slices.Contains([]Comb{S, B, C}, Comb(i)) {
			return bulk(Comb(i), n)
		}
	}
	return nil
}

func isReserved(word string) bool {
	return word == "CASE" || atomNamed(plainPrimes(word), source.Span{}) != nil
}

func plainPrimes(word string) string { return strings.ReplaceAll(word, "′", "'") }

// misspeltWord is the combinator that an unknown word in capitals most likely means, or "".
func misspeltWord(word string) string {
	if word != strings.ToUpper(word) {
		return ""
	}
	// The names of the opcodes in Table 4.1 of the thesis differ from these.
	if meant, ok := map[string]string{"EQ": "EQUAL", "LEQ": "LEQUAL", "COND": "IF"}[word]; ok {
		return meant
	}
	if strings.Trim(word, "SKI") == "" && len(word) > 1 {
		return strings.Join(strings.Split(word, ""), " ")
	}
	return diag.Nearest(word, slices.Values(append(operatorNames[:], "TRUE", "FALSE", "STRICT", "CONS", "NIL", "FAIL", "CASE")))
}
