package value_test

import (
	"fmt"
	"strings"
	"testing"

	"pcflab/pcf/value"
)

func data(con *value.Constructor, fields ...value.Thunk) value.Head {
	return value.Head{Kind: value.Data, Con: con, Fields: fields}
}

func evaluated(t value.Thunk) (value.Head, error) { return t.(value.Head), nil }

func ExamplePrint() {
	just := (&value.DataType{Name: "Maybe"}).Add("Just", 1)
	list := data(value.Cons, data(just, value.OfInt(-1)), data(value.Nil))
	fmt.Println(value.Print(data(value.Tuple(2), list, value.OfBool(true)), evaluated, 100))
	// Output: ([Just (-1)], True) <nil>
}

func TestTheOutputLimitIsExact(t *testing.T) {
	const want = "([1], (2, 3))"
	v := data(value.Tuple(2), data(value.Cons, value.OfInt(1), data(value.Nil)), data(value.Tuple(2), value.OfInt(2), value.OfInt(3)))
	for limit := 1; limit <= len(want); limit++ {
		got, err := value.Print(v, evaluated, int64(limit))
		if (err == nil) != (limit == len(want)) || len(got) > limit || !strings.HasPrefix(want, got) {
			t.Errorf("limit %d: got %q, %v", limit, got, err)
		}
	}
}

func TestAValueDeeperThanAnyStack(t *testing.T) {
	const depth = 1_000_000
	succ := (&value.DataType{}).Add("S", 1)
	got, err := value.Print(depth, func(n value.Thunk) (value.Head, error) {
		if n == 0 {
			return value.OfInt(0), nil
		}
		return data(succ, n.(int)-1), nil
	}, 1<<30)
	if want := strings.Repeat("S (", depth-1) + "S 0" + strings.Repeat(")", depth-1); err != nil || got != want {
		t.Errorf("got %d bytes, %v", len(got), err)
	}
}
