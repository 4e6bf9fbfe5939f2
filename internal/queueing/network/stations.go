package network

import (
	"github.com/headroom/headroom/internal/queueing/station"
	"github.com/headroom/headroom/model"
)

// stationOf returns the kind of queue that a resource is. It is the one place that
// turns a model's keys into a station.
func stationOf(r *model.Resource) station.Station {
	scv := 1.0
	if r.SCV != nil {
		scv = *r.SCV
	}
	if r.Servers.Infinite {
		return station.Delay{ServiceSCV: scv}
	}
	return station.FCFS{ServiceSCV: scv}
}
