package station

// Properties is what a station declares of itself, for one load and number of servers.
// The optimizer prunes, and a figure is labelled exact, only on these. The zero value
// declares nothing and is always safe. Each declaration needs a proof in the station's
// comments, and TestConformance tries every one on random loads.
type Properties struct {
	// Mean and Variance are about those of the wait, for each class.
	Mean, Variance Shape
	// Loss is about the loss and the probability of waiting.
	Loss        Monotone
	Utilization Monotone
	// Time is about P(T > t) for every t, where T is the wait or the whole of a visit. A
	// visit that is lost takes for ever.
	Time Monotone
	// Jobs is about P(L ≥ k) for every k, where L is the number of jobs present. Where
	// nothing is lost it is also about P(L = k)/P(L = 0).
	Jobs Monotone

	// Scalable says that the rate only rescales things. The time of a visit is
	// proportional to 1/(μ−γ), or to 1/μ at a pure delay, and its logarithm has a
	// log-concave density. The number of jobs is Poisson with a mean of the same kind.
	Scalable bool
	// ExponentialWait says that the jobs that wait do so for an exponential time, which is
	// independent of their service, and that none is lost.
	ExponentialWait bool
	// SharedWait says that all classes have the same wait, which is independent of their service.
	SharedWait bool

	// ExactMeans says that means, the loss and the probability of waiting are exact if the
	// arrivals are Poisson. ExactTimes says so of the whole distribution of a visit's time,
	// and ExactJobs of that of the number of jobs.
	ExactMeans, ExactTimes, ExactJobs bool
	// ProductForm says that Poisson arrivals leave as a Poisson stream whose past is
	// independent of the queue's state, and that P(L = k)/P(L = 0) is proportional to μ⁻ᵏ.
	ProductForm bool
	// Markov says that the number of jobs alone is a Markov chain, in which every arrival
	// joins and each busy server finishes at one rate.
	Markov bool
	// FirstCome says that no job that comes later affects a visit's time, and KeepsOrder
	// that none leaves sooner.
	FirstCome, KeepsOrder bool
	// PureDelay says that no job waits or is lost, so that times are exact whatever the arrivals.
	PureDelay bool
}

// Monotone says which changes never raise a figure.
type Monotone struct {
	// Rate is about any higher rate.
	Rate bool
	// Servers is about any more servers than those asked about, at the same rate.
	Servers bool
	// Load is about fewer arrivals of the same kinds in the same shares, and about less
	// bursty ones.
	Load bool
}

// Always is the Monotone of a figure that no such change raises.
var Always = Monotone{Rate: true, Servers: true, Load: true}

// And returns what holds of a figure that is made of two others and rises with both.
func (m Monotone) And(other Monotone) Monotone {
	return Monotone{m.Rate && other.Rate, m.Servers && other.Servers, m.Load && other.Load}
}

// Shape says how a figure that is never negative depends on the size.
type Shape struct {
	Monotone
	// Convex is about the logarithm of the rate.
	Convex bool
	// Pooling says that the figure does not rise when the same capacity is shared among
	// more servers than those asked about.
	Pooling bool
}

// And returns the shape of the sum of two figures.
func (s Shape) And(other Shape) Shape {
	return Shape{s.Monotone.And(other.Monotone), s.Convex && other.Convex, s.Pooling && other.Pooling}
}

// wellShaped has every property.
var wellShaped = Shape{Always, true, true}
