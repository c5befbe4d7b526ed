import { QueryClient } from "@tanstack/react-query";

// A serial port works without a network, and nothing is sent to a module just because the window got the focus.
export const queryClient = new QueryClient({
  defaultOptions: {
    queries: { networkMode: "always", retry: false, refetchOnWindowFocus: false, refetchOnReconnect: false },
    mutations: { networkMode: "always", gcTime: Number.POSITIVE_INFINITY },
  },
});

/** Drops every mutation, and every query but those about the browser itself. */
export function forgetModule(): void {
  queryClient.getMutationCache().clear();
  queryClient.removeQueries({ predicate: ({ queryKey }) => queryKey[0] !== "browser" });
}
