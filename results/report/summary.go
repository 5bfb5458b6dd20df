package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/switchsim/switchsim/internal/wording"
	"github.com/switchsim/switchsim/results/internal/page"
)

// outcome counts the points by how they ended.
func (s *study) outcome() string {
	ending := func(p *point) string {
		switch {
		case p.Error != "":
			return "failed"
		case p.Verdict == "":
			return "replayed"
		}
		return string(p.Verdict)
	}
	var counts []string
	for _, points := range groupBy(s.all, ending) {
		counts = append(counts, wording.Grouped(len(points))+" "+ending(points[0]))
	}
	if n := len(s.set.Missing); n > 0 {
		counts = append(counts, wording.Grouped(n)+" not yet run")
	}
	if len(counts) == 0 {
		return "There are no points."
	}
	text := wording.Count(len(s.all)+len(s.set.Missing), "point") + ": " + strings.Join(counts, ", ") + "."
	if n := len(filter(s.all, func(p *point) bool { return len(p.Warnings) > 0 })); n > 0 {
		text += " " + wording.Count(n, "point") + " with warnings."
	}
	for _, warning := range s.set.Warnings {
		text += " Note that " + warning + "."
	}
	return text
}

func (s *study) whatWasRun() page.Section {
	const listed = 40
	section := page.Section{Title: "What was run"}
	add := func(name string, values []string) {
		if len(values) > 0 {
			section.Facts = append(section.Facts, page.Fact{Name: name, Value: some(values, listed, " · ")})
		}
	}
	add("Schedulers", distinct(s.schedulers, s.explained))
	if s.set.Baseline != "" {
		add("Baseline", []string{s.labels.of(s.set.Baseline)})
	}
	for part, values := range s.values[:len(parts)] {
		unremarkable := len(values) == 1 && values[0] == usual[part] && part != int(arrivals)
		if !unremarkable {
			word := strings.ToLower(strings.TrimSuffix(parts[part].Title, "s")) + " "
			add(parts[part].Title, distinct(values, func(v string) string { return strings.TrimPrefix(v, word) }))
		}
	}
	add("Packets", distinct(s.points, func(p *point) string {
		if p.Packets == nil {
			return ""
		}
		return fmt.Sprintf("%s: %s read, %s replayed, %s skipped", p.setting[traffic],
			wording.Grouped(p.Packets.Read), wording.Grouped(p.Packets.Replayed), wording.Grouped(p.Packets.Skipped))
	}))
	add("Version", distinct(s.all, func(p *point) string { return p.Version }))
	return section
}

func (s *study) failures() page.Section {
	return s.remarks("Failed points", func(p *point) []string {
		if p.Error == "" {
			return nil
		}
		return []string{p.Error}
	})
}

func (s *study) warnings() page.Section {
	return s.remarks("Warnings", func(p *point) []string {
		warnings := slices.Clone(p.Warnings)
		for k, text := range warnings { // nearly every run of flows has a few, and they would drown the rest
			if strings.HasPrefix(text, "unfinished flows:") && p.Flows != nil && 100*p.Flows.Unfinished < p.Flows.Arrived {
				warnings[k] = "under 1% of the flows were unfinished at the end, and no completion time counts them"
			}
		}
		return warnings
	})
}

// remarks lists each distinct remark once, with the points that it is about.
func (s *study) remarks(title string, of func(*point) []string) page.Section {
	const listed, newLine = 12, "\n– "
	type remark struct {
		text string
		*point
	}
	var remarks []remark
	for _, p := range s.all {
		for _, text := range of(p) {
			remarks = append(remarks, remark{text, p})
		}
	}
	inSetting := map[setting]int{}
	for _, p := range s.all {
		inSetting[p.setting]++
	}
	section := page.Section{Title: title}
	for _, same := range groupBy(remarks, func(r remark) string { return r.text }) {
		var where []string
		for _, here := range groupBy(same, func(r remark) setting { return r.setting }) {
			who := some(distinct(here, func(r remark) string { return s.name(r.point) }), listed, " · ")
			if len(here) > 1 && len(here) == inSetting[here[0].setting] {
				who = "every scheduler"
			}
			where = append(where, s.title(here[0].setting)+": "+who)
		}
		section.Items = append(section.Items, same[0].text+newLine+some(where, listed, newLine))
	}
	return section
}

func (s *study) missing() page.Section {
	const listed = 1000
	section := page.Section{Title: "Points not yet run"}
	for _, p := range s.set.Missing[:min(len(s.set.Missing), listed)] {
		section.Items = append(section.Items, s.title(newSetting(p))+": "+s.labels.of(p.Scheduler))
	}
	if n := len(s.set.Missing); n > 0 {
		section.Text = []string{"The rankings and figures lack " + wording.Count(n, "point") + "." + wording.When(n > listed, " These are the first %d.", listed)}
	}
	return section
}
