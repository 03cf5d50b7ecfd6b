package engines

import (
	"pcflab/amachine/cam"
	"pcflab/amachine/hnf"
	"pcflab/amachine/krivine"
	"pcflab/amachine/lazycam"
	"pcflab/amachine/mixedcam"
	"pcflab/amachine/strong"
)

func init() {
	register(&Engine{Name: "cam", Summary: "the Categorical Abstract Machine, call by value (Asperti, Table 1)", Load: cam.Load})
	register(&Engine{Name: "lazy-cam", Summary: "the CAM with freeze and unfreeze, call by name (Asperti, Table 2)", Load: lazycam.Load, ByName: true})
	register(&Engine{Name: "mixed-cam", Summary: "the CAM with λ! by value and λ by name (Asperti, Table 4)", Load: mixedcam.Load, ByName: true})
	register(&Engine{Name: "krivine", Summary: "Krivine's machine, call by name (Asperti, Table 3)", Load: krivine.Load, ByName: true})
	register(&Engine{Name: "strong", Summary: "Krivine's machine under λ, to the normal form (Asperti, section 8)", LoadTerm: strong.Load})
	register(&Engine{Name: "hnf", Summary: "shared head normal forms, with rule 2 (Asperti, section 9)", LoadTerm: hnf.Load})
	register(&Engine{Name: "hnf-prime", Summary: "the same with Crégut's rule 2′", LoadTerm: hnf.LoadPrime})
}
