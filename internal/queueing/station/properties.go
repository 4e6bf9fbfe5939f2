package station

// Properties is what a station declares of itself, for one load and number of servers.
// The optimizer prunes, and a figure is labelled exact, only on these. The zero value
// declares nothing and is always safe. Each declaration needs a proof in the station's
// comments, and TestConformance tries every one on random loads.
type Properties struct {
	// Moments is about each figure of a [Term].
	Moments Monotone
	// Time is about P(T > t) for every t, where T is the wait or the whole of a visit.
	Time Monotone
	// Jobs is about P(L ≥ k) and P(L = k)/P(L = 0) for every k, where L is the number
	// of jobs present.
	Jobs Monotone

	// Convex says that each figure of a [Term] is convex in the logarithm of the rate.
	Convex bool
	// PoolingShortensWait says that the mean and variance of the wait do not rise when
	// the same capacity is shared among more servers, and that no other figure of a
	// [Term] falls.
	PoolingShortensWait bool
	// Scalable says that the rate only rescales things. The time of a visit is
	// proportional to 1/(μ−γ), or to 1/μ at a pure delay, and its logarithm has a
	// log-concave density. The number of jobs is Poisson with a mean of the same kind.
	Scalable bool

	// Exact says that all figures are exact if arrivals are Poisson.
	Exact bool
	// ProductForm says that Poisson arrivals leave as a Poisson stream whose past is
	// independent of the queue's state, and that P(L = k)/P(L = 0) is proportional to μ⁻ᵏ.
	ProductForm bool
	// Markov says that the number of jobs alone is a Markov chain, in which each busy
	// server finishes at one rate.
	Markov bool
	// KeepsOrder says that jobs leave in the order in which they came.
	KeepsOrder bool
	// NoWait says that no job waits, so that times are exact whatever the arrivals.
	NoWait bool
}

// Monotone says which changes never raise a figure.
type Monotone struct {
	// Rate is about any higher rate.
	Rate bool
	// Servers is about any more servers than those asked about, at the same rate.
	Servers bool
	// Load is about fewer arrivals of the same kinds in the same shares.
	Load bool
}

// And returns what holds of a figure that is made of two others and rises with both.
func (m Monotone) And(other Monotone) Monotone {
	return Monotone{m.Rate && other.Rate, m.Servers && other.Servers, m.Load && other.Load}
}

// Always is the Monotone of a figure that no such change raises.
var Always = Monotone{Rate: true, Servers: true, Load: true}

// HasConvexTerms reports whether each figure of a [Term] is convex and falls with capacity.
func (p Properties) HasConvexTerms() bool { return p.Convex && p.Moments.Rate && p.Moments.Servers }
