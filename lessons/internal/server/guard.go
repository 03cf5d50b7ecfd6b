package server

import (
	"net"
	"net/http"
	"net/url"
	"strings"
)

// Pictures use style attributes and data: images, and a lesson may show an image from the web.
const contentPolicy = "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: https: http:; " +
	"object-src 'none'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"

// ServeHTTP answers only a page of this server, or a person or program on this machine.
func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	header := w.Header()
	header.Set("Content-Security-Policy", contentPolicy)
	header.Set("Cross-Origin-Resource-Policy", "same-origin")
	header.Set("X-Content-Type-Options", "nosniff")
	header.Set("Cache-Control", "no-store")
	switch {
	case !isLoopback(r.Host):
		http.Error(w, "this server answers only to localhost", http.StatusForbidden)
	case !isSameOrigin(r):
		http.Error(w, "this server does not answer other sites", http.StatusForbidden)
	default:
		s.routes.ServeHTTP(w, r)
	}
}

// isLoopback defeats a site whose name has been pointed at this machine. Any
// port will do, since an SSH tunnel may change it.
func isLoopback(host string) bool {
	name := (&url.URL{Host: host}).Hostname()
	return strings.EqualFold(name, "localhost") || net.ParseIP(name).IsLoopback()
}

// isSameOrigin also lets a person follow a link from elsewhere, which shows the other site nothing.
func isSameOrigin(r *http.Request) bool {
	if origin := r.Header.Get("Origin"); origin != "" && origin != "http://"+r.Host {
		return false
	}
	switch r.Header.Get("Sec-Fetch-Site") {
	case "", "same-origin", "none":
		return true
	}
	return r.Method == http.MethodGet && r.Header.Get("Sec-Fetch-Dest") == "document"
}
