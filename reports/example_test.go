package reports_test

import (
	"context"
	"log"
	"os"

	"github.com/headroom/headroom/model"
	"github.com/headroom/headroom/model/analysis"
	"github.com/headroom/headroom/reports"
)

func ExampleWrite() {
	network := &model.Network{
		Name:     "help desk",
		Nodes:    []model.Resource{{Name: "agent", Rate: new(5.0), Cost: model.Cost{PerRate: 20}}},
		Arrivals: []model.Arrival{{Node: "agent", Rate: 4}},
	}
	figures, err := analysis.Evaluate(context.Background(), network, analysis.Options{})
	if err != nil {
		log.Fatal(err)
	}
	if err := reports.Write(os.Stdout, reports.CSV, network, figures); err != nil {
		log.Fatal(err)
	}
	// Output:
	// Resource,Kind,Rate per server (jobs/s),Servers,Option,Modules,Cost,Utilization,Sized by,Rate today (jobs/s),Servers today,Cost today,Service time (s),Service time today (s)
	// agent,node,5,1,,,100,0.8,,5,1,100,0.2,0.2
}
