package model

// Units are those in which a model's prices are stated and its results shown.
type Units struct {
	// Time is one of ns, us, ms, s, min, h, d and week. Empty means s.
	Time string
	// Bandwidth is one of bps, kbps, Mbps, Gbps and Tbps. Empty means Mbps.
	Bandwidth string
	// Cost is a label, such as USD/month.
	Cost string
}

var (
	secondsIn = map[string]float64{"": 1, "ns": 1e-9, "us": 1e-6, "ms": 1e-3, "s": 1, "min": 60, "h": 3600, "d": 86400, "week": 604800}
	bitsIn    = map[string]float64{"": 1e6, "bps": 1, "kbps": 1e3, "Mbps": 1e6, "Gbps": 1e9, "Tbps": 1e12}
)

// Seconds returns the length of the time unit, or 0 if it is unknown.
func (u Units) Seconds() float64 { return secondsIn[u.Time] }

// BitsPerSecond returns the size of the bandwidth unit, or 0 if it is unknown.
func (u Units) BitsPerSecond() float64 { return bitsIn[u.Bandwidth] }
