package store

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/headroom/headroom/internal/testutil/dbtest"
	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/result"
)

// largeModel has three moves from each node, and arrivals at each.
func largeModel(nodes int) *model.Network {
	random := rand.New(rand.NewPCG(1, 2))
	name := func(i int) string { return fmt.Sprint("n", i%nodes) }
	n := &model.Network{Name: "large", Targets: []model.Target{{Metric: model.Delay, Limit: 1}}}
	for i := range nodes {
		n.Nodes = append(n.Nodes, model.Resource{Name: name(i), Cost: model.Cost{PerRate: 1 + random.Float64()}})
		n.Arrivals = append(n.Arrivals, model.Arrival{Node: name(i), Rate: 1 + random.Float64()})
		for _, step := range []int{1, 2 + random.IntN(50), 60 + random.IntN(nodes-60)} {
			n.Routing = append(n.Routing, model.Move{From: name(i), To: name(i + step), Probability: 0.3 * random.Float64()})
		}
	}
	return n
}

// largeDesign has made-up figures, and their JSON as its report.
func largeDesign(n *model.Network, version int) NewDesign {
	random := rand.New(rand.NewPCG(3, 4))
	figure := func() *float64 { return new(random.Float64()) }
	r := &result.Result{Status: result.Feasible, Accuracy: result.Exact, Cost: figure(), Flows: []result.Flow{},
		Targets: []result.Target{}, Scenarios: []result.Scenario{}, Conflict: []result.Conflict{}, Warnings: []string{}}
	for _, node := range n.Nodes {
		r.Resources = append(r.Resources, result.Resource{Name: node.Name, Kind: result.Node, Rate: *figure(), Servers: new(1), Cost: *figure()})
		r.Queues = append(r.Queues, result.Queue{Name: node.Name, Resource: node.Name, Scenario: model.BaseScenario,
			ArrivalRate: *figure(), ExitRate: *figure(), Utilization: figure(),
			MeanJobs: figure(), MeanWait: figure(), MeanDelay: figure(), Accuracy: result.Exact})
	}
	return NewDesign{Network: n.Name, Version: version, Result: r, Reports: func(r *result.Result) ([]Report, error) {
		body, err := json.MarshalIndent(r, "", "  ")
		return []Report{{"json", string(body)}}, err
	}}
}

func TestLargeModelAndDesignComeBack(t *testing.T) {
	s, n := openStore(t), largeModel(3000)
	d := largeDesign(n, mustSaveVersion(t, s, n).Number)
	gotModel, gotResult, err := s.Result(t.Context(), mustSaveDesign(t, s, d).ID)
	check(t, err)
	wantSame(t, gotModel, n)
	wantSame(t, gotResult, d.Result)
}

// BenchmarkLarge stores and reads 100,000 nodes, on a server that syncs to disk.
func BenchmarkLarge(b *testing.B) {
	url, _ := dbtest.OwnServer(b)
	s, n := openURL(b, url), largeModel(100_000)
	var v Version
	b.Run("SaveVersion", func(b *testing.B) {
		for b.Loop() {
			n.Targets[0].Limit++
			v = mustSaveVersion(b, s, n)
		}
	})
	b.Run("SaveSameVersion", func(b *testing.B) {
		for b.Loop() {
			v = mustSaveVersion(b, s, n)
		}
	})
	d := largeDesign(n, v.Number)
	b.Run("SaveDesign", func(b *testing.B) {
		for b.Loop() {
			mustSaveDesign(b, s, d)
		}
	})
	b.Run("Result", func(b *testing.B) {
		for b.Loop() {
			gotModel, gotResult, err := s.Result(b.Context(), *d.Result.DesignID)
			check(b, err)
			b.StopTimer()
			wantSame(b, gotModel, n)
			wantSame(b, gotResult, d.Result)
			b.StartTimer()
		}
	})
}

func BenchmarkOpen(b *testing.B) {
	url := dbtest.URL(b)
	for b.Loop() {
		s, err := Open(b.Context(), url, Options{})
		check(b, err)
		s.Close()
	}
}
