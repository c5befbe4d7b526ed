import { expose } from "comlink";
import { StationHost } from "./host.ts";

expose(StationHost);
