package switchsim

// skipQuiet jumps over slots, up to stop, in which cells wait but none can
// arrive or move. It reports whether there were any.
func (e *engine) skipQuiet(stop int64) bool {
	if e.window.occupancy != nil || e.outputs != nil && e.outputs.cells.Total() > 0 {
		return false
	}
	slots := min(stop, e.nextSlot, e.quietUntil()) - e.slot
	if slots <= 0 {
		return false
	}
	waiting := float64(float64(slots) * float64(e.cells.Queued))
	e.window.backlogSum += waiting
	e.window.peak = max(e.window.peak, e.cells.Queued)
	e.series.sum += waiting
	e.slot += slots
	return true
}
