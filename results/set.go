package results

// A Set is records that are reported together, and what is known of their origin.
type Set struct {
	Title string
	// Commands repeat the work, one per study or run, quoted for a POSIX shell.
	Commands []string
	// Study is the text of the study file, where the records come from just one.
	Study    string
	Baseline string   // the scheduler that Record.Versus compares with, if any
	Labels   []Label  // of two for one scheduler, the later counts
	Records  []Record // in the study's order, failed points included
	Missing  []Point  // points of the study that have no record yet
	Warnings []string // about the set as a whole
}

// A Label is what a report calls a scheduler. Records keep its spec.
type Label struct {
	Scheduler string `json:"scheduler"` // in any spelling
	Text      string `json:"text"`      // "" takes back an earlier label
}
