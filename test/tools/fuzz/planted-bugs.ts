// Bugs planted in wrappers around our kernel. Each has the name of the rule that it breaks.
import "./planted/checks";
import "./planted/departures";
import "./planted/signals";
import "./planted/wakes";

export { plantedBugs } from "./planted/plant";
