using static Inference.Models.Household.HouseholdPrior;

namespace Inference.Models.Household;

/// <summary>A named parameter: a scalar if it has no labels, else a vector with an element for each.</summary>
internal sealed record ParameterBlock(string Name, IReadOnlyList<string>? Labels, BoundedPrior Prior)
{
    public int Length => Labels?.Count ?? 1;

    /// <summary>A prior for each element, where they differ.</summary>
    public IReadOnlyList<BoundedPrior>? OwnPriors { get; init; }

    public IEnumerable<BoundedPrior> ElementPriors => OwnPriors ?? Enumerable.Repeat(Prior, Length);

    public IEnumerable<string> ElementNames => Labels?.Select(label => $"{Name}[{label}]") ?? [Name];
}

/// <summary>The continuous parameters of a fit, and the order in which one array holds their values.</summary>
internal sealed class ParameterSet
{
    public const string Beta1 = "beta1", Beta2 = "beta2", Alpha = "alpha", Phi = "phi", Kappa = "kappa";
    public const string BetaSusc = "beta_susc", BetaInf = "beta_inf";

    private readonly Dictionary<string, Range> places = [];

    private ParameterSet(Response response, IReadOnlyList<string> roles, IEnumerable<ParameterBlock> blocks)
    {
        (Response, Roles, Blocks) = (response, roles, [.. blocks.Where(block => block.Length > 0)]);
        Names = [.. Blocks.SelectMany(block => block.ElementNames)];
        Priors = [.. Blocks.SelectMany(block => block.ElementPriors)];
        int offset = 0;
        foreach (ParameterBlock block in Blocks)
        {
            places[block.Name] = offset..(offset += block.Length);
        }
    }

    public Response Response { get; }

    /// <summary>The reference role comes first.</summary>
    public IReadOnlyList<string> Roles { get; }

    public IReadOnlyList<ParameterBlock> Blocks { get; }

    public IReadOnlyList<string> Names { get; }

    /// <summary>The prior of each of <see cref="Names"/>.</summary>
    public IReadOnlyList<BoundedPrior> Priors { get; }

    /// <summary>The names of those that are not fixed.</summary>
    public IEnumerable<string> Estimated => Names.Where((_, i) => !Priors[i].IsFixed);

    /// <summary>The names of the two parameters of f.</summary>
    public (string First, string Second) ResponseNames =>
        Response == Response.Generation ? ("gen_shape", "gen_rate") : ("vl_midpoint", "vl_slope");

    /// <summary>Where a parameter's values stand; empty if the fit does not have it.</summary>
    public Range this[string name] => places.GetValueOrDefault(name, 0..0);

    public static ParameterSet Create(
        HouseholdPriors priors, Response response, IReadOnlyList<string> roles,
        IReadOnlyList<string> susceptibility, IReadOnlyList<string> infectivity)
    {
        string[] others = [.. roles.Skip(1)];
        ParameterBlock[] shape = response switch
        {
            Response.Log10 => [Cut("vl_midpoint", priors.VlMidpoint ?? Normal(4, 1)), Cut("vl_slope", priors.VlSlope ?? LogNormal(0, 0.5))],
            Response.Ct => [Cut("vl_midpoint", priors.VlMidpoint ?? Normal(33, 2)), Cut("vl_slope", priors.VlSlope ?? Normal(4, 2))],
            Response.Generation =>
            [
                Cut("gen_shape", priors.GenShape ?? LogNormal(Math.Log(3), 0.2), 1, 20),
                Cut("gen_rate", priors.GenRate ?? LogNormal(Math.Log(0.5), 0.2), 0.1, 5),
            ],
            _ => [],
        };
        return new(response, roles,
        [
            Rate(Beta1, null, priors.Beta1, priors.LogBeta1, Normal(-5, 1)),
            Rate(Beta2, null, priors.Beta2, priors.LogBeta2, Normal(-5, 1)),
            Rate(Alpha, null, priors.Alpha, priors.LogAlpha, Normal(-6, 2)),
            .. shape,
            Rate(Phi, others, priors.Phi, priors.LogPhi, Normal(0, 1)),
            Rate(Kappa, others, priors.Kappa, priors.LogKappa, Normal(0, 1)),
            new(BetaSusc, susceptibility, new(BetaSusc, priors.BetaSusc ?? Normal(0, 1))),
            new(BetaInf, infectivity, new(BetaInf, priors.BetaInf ?? Normal(0, 1))),
        ]);
    }

    /// <summary>The draws of each of <see cref="Names"/> in one chain or in all, with its value repeated for one that is fixed.</summary>
    public double[][] DrawsIn(Posterior posterior, int? chain = null)
    {
        int count = chain is null ? posterior.DrawCount : posterior.Chains[chain.Value].Length;
        double[] Drawn(string name) => chain is null ? posterior.Draws(name) : posterior.Draws(name, chain.Value);
        return [.. Names.Zip(Priors, (name, prior) => prior.IsFixed ? [.. Enumerable.Repeat(prior.ValueAt(0.5), count)] : Drawn(name))];
    }

    public ParameterSet With(IEnumerable<ParameterBlock> more) => new(Response, Roles, Blocks.Concat(more));

    public static string ReferenceRole(HouseholdFitOptions fit, IReadOnlyList<(string Role, double Count)> roles)
    {
        if (fit.ReferenceRole is { } chosen)
        {
            string[] known = [.. roles.Select(role => role.Role).Union(fit.Roles, ByRole.Alike)];
            return Array.Find(known, role => ByRole.Alike.Equals(role, chosen))
                ?? throw new InputException($"The reference role is set to \"{chosen}\", but the roles are {string.Join(", ", known)}.");
        }

        return roles.OrderByDescending(role => ByRole.Alike.Equals(role.Role, "adult"))
            .ThenByDescending(role => role.Count).ThenBy(role => role.Role, StringComparer.Ordinal).First().Role;
    }

    public static string[] OrderRoles(IEnumerable<string> roles, string reference) =>
        [reference, .. roles.Except([reference], ByRole.Alike).Order(StringComparer.Ordinal)];

    /// <summary>Known parameters in this order, rescaled so that phi and kappa are 1 for the reference role.</summary>
    public double[] ValuesOf(HouseholdParameters known)
    {
        double phi = known.PhiOf(Roles[0]), kappa = known.KappaOf(Roles[0]);
        return
        [
            .. Blocks.SelectMany(block => block.Name switch
            {
                Beta1 => [known.Beta1 * phi * kappa],
                Beta2 => [known.Beta2 * phi * kappa],
                Alpha => [known.AlphaOf(Roles[0]) * phi],
                Phi => block.Labels!.Select(role => known.PhiOf(role) / phi),
                Kappa => block.Labels!.Select(role => known.KappaOf(role) / kappa),
                BetaSusc => block.Labels!.Select(term => known.BetaSusc?.GetValueOrDefault(term) ?? 0),
                BetaInf => block.Labels!.Select(term => known.BetaInf?.GetValueOrDefault(term) ?? 0),
                _ => [block.Name == ResponseNames.First ? known.Of(Response).First : known.Of(Response).Second],
            }),
        ];
    }

    public HouseholdParameters Draw(RandomStream random)
    {
        double[] values = [.. Blocks.SelectMany(block => Enumerable.Range(0, block.Length).Select(_ => block.Prior.Draw(random)))];
        double? Scalar(string name) => values[this[name]] is [double value] ? value : null;
        Dictionary<string, double> Vector(string name) =>
            (Blocks.FirstOrDefault(block => block.Name == name)?.Labels ?? []).Zip(values[this[name]]).ToDictionary();
        var defaults = new HouseholdParameters();
        return new()
        {
            Beta1 = Scalar(Beta1)!.Value,
            Beta2 = Scalar(Beta2)!.Value,
            Alpha = Scalar(Alpha)!.Value,
            VlMidpoint = Scalar("vl_midpoint"),
            VlSlope = Scalar("vl_slope"),
            GenShape = Scalar("gen_shape") ?? defaults.GenShape,
            GenRate = Scalar("gen_rate") ?? defaults.GenRate,
            Phi = new Dictionary<string, double>(Vector(Phi)) { [Roles[0]] = 1 },
            Kappa = new Dictionary<string, double>(Vector(Kappa)) { [Roles[0]] = 1 },
            BetaSusc = Vector(BetaSusc),
            BetaInf = Vector(BetaInf),
        };
    }

    private static ParameterBlock Cut(string name, HouseholdPrior prior, double lower = 0, double upper = double.PositiveInfinity) =>
        new(name, null, new(name, prior, lower, upper));

    private static ParameterBlock Rate(string name, string[]? labels, HouseholdPrior? plain, HouseholdPrior? ofLog, HouseholdPrior standard)
    {
        Require.That(plain is null || ofLog is null, $"fit.priors has both {name} and log_{name}. Give one of them.");
        return new(name, labels, plain is null ? new("log_" + name, ofLog ?? standard) { IsOnLog = true } : new(name, plain, 0));
    }
}
