package network

import "github.com/headroom/headroom/model"

// refuseBursts refuses sources that are not Poisson, for which there are no formulas.
func refuseBursts(n *model.Network) error {
	bursty := func(scv *float64) bool { return scv != nil && *scv != 1 }
	refuse := func(name string) error {
		return model.Problems{{Place: name + ".scv", Cause: "there are no formulas for a source that is not Poisson", Remedy: "remove its scv"}}
	}
	var last *model.Network
	for _, c := range n.Cases() {
		if c.Network == last {
			continue
		}
		last = c.Network
		for _, f := range last.AllFlows() {
			if bursty(f.SCV) {
				return refuse("flows." + f.Name)
			}
			for _, a := range f.Arrivals {
				if bursty(a.SCV) {
					return refuse("arrivals." + a.Node)
				}
			}
		}
		for i := range last.Demands {
			if bursty(last.Demands[i].SCV) {
				return refuse("demands." + last.Demands[i].Name)
			}
		}
	}
	return nil
}
