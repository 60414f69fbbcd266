namespace Inference.Sampling.Recentring;

/// <summary>A coordinate that sets the width of other coordinates' prior.</summary>
internal abstract record Scale(int Coordinate);

/// <summary>
/// The scale of effects that are written as they are. Their gradient is a quadratic in u = exp(rate × the scale's offset), where 1 / u is
/// the prior's sd. That holds for a log sd, a log variance, a log precision, an sd with an upper bound, and correlated effects.
/// </summary>
/// <param name="Coordinate">The scale's own.</param>
/// <param name="Rate">How fast the log of u rises with it.</param>
/// <param name="Offsets">Three offsets at which to measure the quadratic. The data are measured at the first.</param>
/// <param name="Support">The coordinates whose gradient it changes.</param>
internal sealed record CentredScale(int Coordinate, double Rate, double[] Offsets, int[] Support) : Scale(Coordinate);

/// <summary>The scale by which the model itself multiplies standard normal effects.</summary>
/// <param name="Coordinate">The scale's own.</param>
/// <param name="Effects">Each effect, and how fast the log of its multiplier rises with the scale.</param>
internal sealed record Multiplier(int Coordinate, (int Effect, double Rate)[] Effects) : Scale(Coordinate);
