package watch

import (
	"bytes"
	_ "embed"
	"html/template"
)

// FirstLine starts every page, and so tells one from any other file.
const FirstLine = "<!DOCTYPE html><!-- switchsim watch -->"

var (
	//go:embed page.html
	pageHTML string
	//go:embed page.css
	pageCSS template.CSS
	//go:embed picture.js
	pictureJS template.JS
	//go:embed player.js
	playerJS template.JS
)

// Page returns the HTML, which needs no other file. It names the command that made it.
func (r *Recording) Page(command string) ([]byte, error) {
	layout, err := template.New("page").Parse(pageHTML)
	if err != nil {
		return nil, err
	}
	page := bytes.NewBufferString(FirstLine + "\n") // a template would drop the comment
	err = layout.Execute(page, struct {
		Setting, Command string
		Story            story
		Style            template.CSS
		Picture, Player  template.JS
	}{setting(r.points[0]), command, r.story(), pageCSS, pictureJS, playerJS})
	return page.Bytes(), err
}
