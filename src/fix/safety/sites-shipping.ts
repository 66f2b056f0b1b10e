export { sitesShipping } from "./copies.js"; // FORWARDER to sitesShipping
