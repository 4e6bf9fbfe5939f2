package view

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/headroom/headroom/internal/render/document"
	"github.com/headroom/headroom/internal/render/readable"
	"github.com/headroom/headroom/model/result"
	"github.com/headroom/headroom/reports/internal/drawing"
)

// mostPanels bounds the resources that are drawn. Of more, the costliest few are.
const mostPanels, fewPanels = 5, 2

// overTime draws capacity and traffic by period.
func (v *report) overTime() document.Section {
	if v.length != Illustrated || len(v.Periods) < 2 {
		return document.Section{}
	}
	chart := &drawing.Periods{Label: "Capacity and traffic over time"}
	for _, p := range v.Periods {
		chart.Names = append(chart.Names, p.Name)
	}
	chart.Names = shortened(chart.Names)
	most, caption := mostPanels, "Traffic is drawn as the part of the capacity that it keeps busy"
	if len(v.network.Scenarios) > 0 {
		caption += ", in its busiest scenario"
	}
	caption += "."
	if len(v.Resources) > most {
		most = fewPanels
		caption += " Of " + readable.Count(len(v.Resources), "resource") + ", the costliest have a panel of their own."
		if links := len(v.network.Links); links > 1 {
			chart.Courses = append(chart.Courses, v.course("All links together", len(v.Resources)-links, len(v.Resources)))
		} else {
			most = mostPanels
		}
	}
	for _, i := range v.costliestOverTime(most) {
		if v.Resources[i].Servers != nil {
			chart.Courses = append(chart.Courses, v.course(readable.Name(v.Resources[i].Name), i, i+1))
		}
	}
	if len(chart.Courses) == 0 {
		return document.Section{}
	}
	const wide, narrow = 916, 340
	if chart.Merged(narrow) > 1 {
		caption += " Where periods are too many to tell apart, a step shows the highest of several."
	}
	capacity, traffic, missed := drawing.PeriodKeys()
	legend := []document.Key{{Swatch: capacity, Label: "Capacity"}, {Swatch: traffic, Label: "Traffic"}}
	if slices.ContainsFunc(chart.Courses, func(c drawing.Course) bool { return slices.Contains(c.Missed, true) }) {
		legend = append(legend, document.Key{Swatch: missed, Label: "A target is missed"})
	}
	height := max(90, 240/float64(len(chart.Courses)))
	return document.Section{Title: "Over time",
		Picture: &document.Picture{Wide: chart.Draw(wide, height), Narrow: chart.Draw(narrow, min(height, 170)), Legend: legend, Caption: caption}}
}

// shortened leaves out the date where all periods have the same, and the time of day where they
// span many days.
func shortened(names []string) []string {
	const date = len("2006-01-02 ")
	first, last := names[0], names[len(names)-1]
	if slices.ContainsFunc(names, func(name string) bool { return len(name) <= date || name[4] != '-' || name[date-1] != ' ' }) {
		return names
	}
	for k, name := range names {
		if first[:date] == last[:date] {
			names[k] = name[date:]
		} else if len(names) > 400 {
			names[k] = name[:date-1]
		}
	}
	return names
}

// course adds up the resources from first to before end, which are of one kind.
func (v *report) course(title string, first, end int) drawing.Course {
	unit, size := "jobs/"+cmp.Or(v.network.Units.Time, "s"), 1/v.network.Units.Seconds()
	if v.Resources[first].Kind == result.Link {
		unit, size = cmp.Or(v.network.Units.Bandwidth, "Mbps"), v.network.Units.BitsPerSecond()
	} else if v.inServers(first) {
		unit, size = "servers", *v.network.Nodes[first].Rate
	}
	c := drawing.Course{Title: fmt.Sprintf("%s (%s)", title, unit), Capacity: make([]float64, len(v.Periods)), Traffic: make([]float64, len(v.Periods))}
	// Only a node that is drawn beside all the others is cleared of their misses, so that each shows.
	mayBeCleared := v.Resources[first].Kind == result.Node && len(v.Resources) <= mostPanels
	for k := range v.Periods {
		c.Missed = append(c.Missed, isBad(v.Periods[k].Status) && (!mayBeCleared || mayBlame(&v.Periods[k], first)))
		for _, held := range v.Periods[k].Resources[first:end] {
			capacity := capacityOf(&held.Resource) / size
			if v.inServers(first) {
				capacity = float64(headCount(&held.Resource))
			}
			if c.Capacity[k] += capacity; held.Utilization == nil {
				c.Traffic[k] += held.ArrivalRate / size
			} else {
				c.Traffic[k] += capacity * *held.Utilization
			}
		}
	}
	return c
}

// mayBlame reports whether node i may be why a period falls short. It is not where all that is
// missed is about other queues alone.
func mayBlame(p *result.Period, i int) bool {
	node := &p.Resources[i]
	return node.Utilization == nil || *node.Utilization >= 1 || slices.ContainsFunc(p.Targets, func(t result.Target) bool {
		return verdictOf(&t) == missed && (t.Scope != result.QueueScope || t.Subject == node.Name)
	})
}
