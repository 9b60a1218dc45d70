export const knownDifference = () => false
