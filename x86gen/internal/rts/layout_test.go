package rts

import (
	"testing"

	"pcflab/pcf/value"
)

// The printer finds a constructor's name by its word alone.
func TestAWordLeadsToItsDescriptor(t *testing.T) {
	types := newTypes(0)
	for range 70 { // more descriptors than fit between bits 32 and 48
		data := &value.DataType{Name: "T"}
		for range 1000 {
			data.Add("C", 0)
		}
		c := data.Constructors[7]
		word := types.Shape(c).Word - 1<<NullaryBit
		if index := int(word>>32) + int(uint32(word)>>3); types.ordered[index] != c {
			t.Fatalf("after %d constructors, a word leads to number %d", len(types.ordered), index)
		}
	}
}
