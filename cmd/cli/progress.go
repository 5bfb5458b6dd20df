package cli

import (
	"fmt"
	"os"
	"sync/atomic"
	"time"

	"github.com/vbauerster/mpb/v8"
	"github.com/vbauerster/mpb/v8/decor"
	"golang.org/x/term"
)

// progress is a bar on standard error, with the time left. Off a terminal and
// under --quiet it is nil, and its methods do nothing. They are cheap, and
// safe to call from any goroutine.
type progress struct {
	bar   *mpb.Bar
	label atomic.Pointer[string]
	close func()
}

// startProgress shows a bar that is full at total, in any unit. A total of 0
// means unknown, and shows only the label and the time spent. Until stop is
// called, a.log prints above the bar.
func (a *app) startProgress(label string, total int64) *progress {
	terminal, ok := a.stderr.(*os.File)
	if a.quiet || !ok || !term.IsTerminal(int(terminal.Fd())) || os.Getenv("TERM") == "dumb" {
		return nil
	}
	p := new(progress)
	p.label.Store(&label)
	start := time.Now()
	var filler mpb.BarFillerBuilder = mpb.BarStyle()
	if total <= 0 {
		filler = mpb.NopStyle()
	}
	bars := mpb.New(mpb.WithOutput(terminal), mpb.WithWidth(40))
	// mpb is given no total, or it would end the bar when an estimate is reached.
	p.bar = bars.New(0, filler,
		mpb.PrependDecorators(decor.Any(func(decor.Statistics) string { return *p.label.Load() })),
		mpb.AppendDecorators(decor.Any(func(s decor.Statistics) string {
			return timeLeft(s.Current, total, time.Since(start))
		})))
	p.bar.SetTotal(max(total, 0), false)
	log := a.log
	a.log = newLogger(bars).Level(log.GetLevel())
	p.close = func() {
		a.log = log
		fmt.Fprint(terminal, "\r") // after an echoed ^C, a bar as wide as the terminal would wrap and stay
		p.bar.Abort(true)
		bars.Wait()
	}
	return p
}

// set moves the bar to done, of its total.
func (p *progress) set(done int64) {
	if p != nil {
		p.bar.SetCurrent(done)
	}
}

// setLabel changes the words before the bar.
func (p *progress) setLabel(label string) {
	if p != nil {
		p.label.Store(&label)
	}
}

// stop removes the bar. Call it once, before printing results.
func (p *progress) stop() {
	if p != nil {
		p.close()
	}
}

// timeLeft assumes that the rest goes at the pace so far.
func timeLeft(done, total int64, spent time.Duration) string {
	if total <= 0 {
		return spent.Round(time.Second).String()
	}
	share := min(float64(done)/float64(total), 1)
	text := fmt.Sprintf("%3d%%", int(100*share))
	const longest = 365 * 24 * time.Hour
	if left := float64(spent) * (1 - share) / share; spent >= time.Second && left < float64(longest) {
		text += fmt.Sprintf(", %s left", time.Duration(left).Round(time.Second))
	}
	return text
}

// followTrace shows the progress of a pass through a trace: as a bar on a
// terminal, and elsewhere as an occasional line.
func (a *app) followTrace(label string) (report func(done, total int64), stop func()) {
	const steps, interval = 10000, 10 * time.Second
	bar := a.startProgress(label, steps)
	start, next := time.Now(), interval
	return func(done, total int64) {
		step := int64(steps * float64(done) / float64(max(total, 1)))
		bar.set(step)
		if spent := time.Since(start); bar == nil && spent >= next {
			next = spent + interval
			a.log.Info().Msg(label + ": " + timeLeft(step, steps, spent))
		}
	}, bar.stop
}

// pointProgress shows the progress of a sweep: as a bar on a terminal, and
// elsewhere, as in a batch job's log, as an occasional line.
type pointProgress struct {
	app   *app
	bar   *progress
	start time.Time // zero until the first point starts
	next  time.Duration
}

func (a *app) followPoints() *pointProgress { return &pointProgress{app: a, next: time.Minute} }

func (p *pointProgress) show(finished, points int, share float64) {
	const steps = 1 << 20
	label := fmt.Sprintf("%d/%d points", finished, points)
	if p.start.IsZero() {
		p.bar, p.start = p.app.startProgress(label, steps), time.Now()
	}
	if spent := time.Since(p.start); p.bar == nil && spent >= p.next {
		p.next = spent + max(time.Minute, spent/4)
		p.app.log.Info().Msg(label + ", " + timeLeft(int64(share*steps), steps, spent))
	}
	p.bar.setLabel(label)
	p.bar.set(int64(share * steps))
}

// stop may be called more than once.
func (p *pointProgress) stop() {
	p.bar.stop()
	p.bar = nil
}
