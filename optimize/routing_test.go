package optimize

import (
	"testing"
	"time"

	"github.com/headroom/headroom/internal/queueing/network"
	"github.com/headroom/headroom/model/format"
	"github.com/headroom/headroom/model/result"
	"github.com/headroom/headroom/optimize/internal/routing"
)

func TestALayoutIsSizedThoughRoutingItTookAllTheTime(t *testing.T) {
	file, err := format.Parse("test.yaml", []byte(`
packet_size: 1000B
links: [{from: a, to: b, optional: true, modules: [{rate: 10, cost: 3}]}]
demands: [{from: a, to: b, rate: 55}]`))
	if err != nil {
		t.Fatal(err)
	}
	n := file.Network
	p := planner{Options: Options{Gap: DefaultGap}, network: n, deadline: time.Now()}
	r, err := p.size(t.Context(), n, network.AllLinks(n), routing.Effort{AtLeast: time.Minute})
	if err != nil || r.Status != result.Optimal || *r.Cost != 18 {
		t.Errorf("got %+v, %v; want six modules at 18", r, err)
	}
}
