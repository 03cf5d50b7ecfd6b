package phrase_test

import (
	"fmt"

	"pcflab/pcf/phrase"
)

func Example() {
	fmt.Println(phrase.Count(-123456), phrase.Count(999), phrase.Count(1234567))
	fmt.Println(phrase.Plural(1, "step"), phrase.Plural(2000, "step"))
	fmt.Println(phrase.Size(256<<20), phrase.Size(1500))
	fmt.Println(phrase.List([]string{"map", "filter", "foldr"}, 2))
	fmt.Println(phrase.Cut("λx. λy. x", 6))
	// Output:
	// -123,456 999 1,234,567
	// 1 step 2,000 steps
	// 256 MiB 1,500 bytes
	// map, filter and 1 more
	// λx. …
}
