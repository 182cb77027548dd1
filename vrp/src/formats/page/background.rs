use shakedown_framework::ValueError;

/// Street tiles behind a [`Page`](super::Page)'s map. The browser loads them when the page is open, and
/// without a network the page works without them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tiles {
    pub(super) url: String,
    pub(super) credit: String,
    /// The scheme and the host. The page may load images from there and from nowhere else.
    pub(super) origin: String,
}

impl Tiles {
    /// `url` has `{z}`, `{x}` and `{y}` for the zoom, the column and the row of a 256-pixel tile in Web Mercator.
    /// `credit` is the text that the tiles' licence asks for, and is shown on the map.
    pub fn new(url: &str, credit: &str) -> Result<Self, ValueError> {
        // Addresses that are made for Leaflet may have a choice of subdomains and of resolutions.
        let url = url.trim().replace("{s}", "a").replace("{r}", "");
        let form = "expected an address such as https://tiles.example.org/{z}/{x}/{y}.png";
        let (scheme, rest) = url.split_once("://").ok_or_else(|| ValueError::new(form))?;
        let host = rest.split(['/', '?']).next().unwrap_or_default();
        let has_places = ["{z}", "{x}", "{y}"].iter().all(|place| rest.contains(place));
        let is_web = ["http", "https"].iter().any(|own| own.eq_ignore_ascii_case(scheme));
        let cause = if !is_web || host.is_empty() || !has_places {
            form
        } else if !host.chars().all(|c| c.is_ascii_alphanumeric() || ".-:".contains(c)) {
            "the host can have only letters, digits, `.` and `-`, and a port"
        } else if url.replace("{z}", "").replace("{x}", "").replace("{y}", "").contains('{') {
            "only {z}, {x} and {y} are filled in; write any key or style into the address itself"
        } else if credit.trim().is_empty() {
            "the tiles need their credit, such as \"© OpenStreetMap contributors\""
        } else {
            let (origin, credit) = (format!("{scheme}://{host}"), credit.trim().to_owned());
            return Ok(Self { url, credit, origin });
        };
        Err(ValueError::new(cause))
    }
}
