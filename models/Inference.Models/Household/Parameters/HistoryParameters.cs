using static Inference.Models.Household.HouseholdPrior;

namespace Inference.Models.Household;

/// <summary>
/// The parameters that only a fit of hidden infections has: the infectious period, the tests' errors and the viral curves.
/// </summary>
internal static class HistoryParameters
{
    public const string InfectiousMean = "infectious_mean", Sensitivity = "sensitivity", Specificity = "specificity";
    public const string Noise = "vl_noise", Spread = "vl_spread", Infections = "infections";
    public const int DetectionDelay = 1;
    public const double InfectiousShape = 3;

    /// <summary>A tenfold change of load, on a scale of viral values.</summary>
    public static double Unit(ViralScale? scale) => scale == ViralScale.Ct ? 3.3 : 1;

    /// <summary>In the order of <see cref="CurveShape"/>.</summary>
    public static string[] CurveNames(ViralScale? scale) =>
        scale == ViralScale.Ct ? ["c_peak", "t_peak", "r", "d"] : ["v_p", "t_p", "lambda_g", "lambda_d"];

    /// <summary>None unless the fit is of hidden infections. The scale is that of the tests' values, or null if they have none.</summary>
    public static List<ParameterBlock> Blocks(HouseholdOptions options, ViralScale? scale, IReadOnlyList<string> roles)
    {
        if (options.Fit.Infections != InfectionModel.Hidden)
        {
            return [];
        }

        static ParameterBlock Scalar(string name, HouseholdPrior prior, double lower, double upper = double.PositiveInfinity)
        {
            Require.That(
                prior is not { Family: PriorFamily.Fixed, Parameters: [0] } || name == Spread, $"fit.priors.{name} cannot be fixed at 0.");
            return new(name, null, new(name, prior, lower, upper));
        }

        HouseholdPriors priors = options.Fit.Priors;
        List<ParameterBlock> blocks =
        [
            Scalar(InfectiousMean, priors.InfectiousMean ?? LogNormal(Math.Log(6), 0.7), 0),
            Scalar(Sensitivity, priors.Sensitivity ?? Beta(9, 1), 0, 1),
            Scalar(Specificity, priors.Specificity ?? Fixed(1), 0, 1),
        ];
        if (scale is not null)
        {
            double unit = Unit(scale);
            blocks.Add(Scalar(Noise, priors.VlNoise ?? LogNormal(Math.Log(0.5 * unit), 0.5), Math.Round(0.1 * unit, 2)));
            blocks.Add(Scalar(Spread, priors.VlSpread ?? Normal(0, unit), 0));
            blocks.AddRange(options.Curves.Model == CurveModel.Ode ? [] : CurveBlocks(options, scale, roles));
        }

        return blocks;
    }

    /// <summary>
    /// The simulator's values of those that are estimated, but for any that its prior rules out, such as no noise at all.
    /// </summary>
    public static IEnumerable<(string Name, double Value)> Truth(HouseholdOptions options, ViralScale? scale, IReadOnlyList<string> roles)
    {
        HouseholdSimulationOptions truth = options.Simulation;
        string[] curve = CurveNames(scale);
        double ValueOf(string name, int role) => name switch
        {
            InfectiousMean => truth.InfectiousPeriod.Shape * truth.InfectiousPeriod.Scale,
            Sensitivity => truth.Sensitivity,
            Specificity => truth.Specificity,
            Noise => truth.VlNoise,
            Spread => truth.VlSpread,
            _ => CurveShape.Configured(truth.Curves ?? options.Curves, scale, roles[role])[Array.IndexOf(curve, name)],
        };
        return from block in Blocks(options, scale, roles)
               where !block.Prior.IsFixed
               from element in block.ElementNames.Index()
               let value = ValueOf(block.Name, element.Index)
               where value > block.Prior.Lower && value < block.Prior.Upper
               select (element.Item, value);
    }

    /// <summary>The settings with the simulator's values of these parameters drawn from the fit's priors.</summary>
    public static HouseholdOptions WithDrawnTruth(
        HouseholdOptions options, ViralScale? scale, IReadOnlyList<string> roles, RandomStream random)
    {
        Dictionary<string, double[]> drawn = Blocks(options, scale, roles)
            .ToDictionary(block => block.Name, block => block.ElementPriors.Select(prior => prior.Draw(random)).ToArray());
        if (drawn.Count == 0)
        {
            return options;
        }

        string[] names = CurveNames(scale);
        Dictionary<string, T> ByRole<T>(Func<double[], T> curve) =>
            roles.Index().ToDictionary(role => role.Item, role => curve(Array.ConvertAll(names, name => drawn[name][role.Index])));
        ViralCurves? curves = drawn.ContainsKey(names[0])
            ? new()
            {
                Log10 = ByRole(c => new Log10Curve { Peak = c[0], PeakDay = c[1], Growth = c[2], Decay = c[3] }),
                Ct = ByRole(c => new CtCurve { Peak = c[0], PeakDay = c[1], Growth = c[2], Decay = c[3] }),
            }
            : null;
        double shape = options.Fit.InfectiousShape ?? InfectiousShape;
        return options with
        {
            Simulation = options.Simulation with
            {
                InfectiousPeriod = new() { Shape = shape, Scale = drawn[InfectiousMean][0] / shape },
                Sensitivity = drawn[Sensitivity][0],
                Specificity = drawn[Specificity][0],
                VlNoise = drawn.GetValueOrDefault(Noise)?[0] ?? 0,
                VlSpread = drawn.GetValueOrDefault(Spread)?[0] ?? 0,
                Curves = curves,
            },
        };
    }

    private static IEnumerable<ParameterBlock> CurveBlocks(HouseholdOptions options, ViralScale? scale, IReadOnlyList<string> roles)
    {
        HouseholdPriors priors = options.Fit.Priors;
        HouseholdPrior?[] given = scale == ViralScale.Ct
            ? [priors.CtPeak, priors.CtPeakDay, priors.CtGrowth, priors.CtDecay]
            : [priors.Log10Peak, priors.Log10PeakDay, priors.Log10Growth, priors.Log10Decay];
        foreach ((int part, string name) in CurveNames(scale).Index())
        {
            BoundedPrior PriorOf(string role)
            {
                double centre = CurveShape.Configured(options.Curves, scale, role)[part];
                Require.That(
                    part == 0 || centre > 0 || given[part] is not null,
                    $"The curve's {name} is 0, so it cannot be the centre of a lognormal prior. Raise it, or give fit.priors.{name}.");
                return part == 0
                    ? new(name, given[part] ?? Normal(centre, Unit(scale)))
                    : new(name, given[part] ?? LogNormal(Math.Log(centre), part == 1 ? 0.25 : 0.4), 0);
            }

            BoundedPrior[] own = [.. roles.Select(PriorOf)];
            yield return new(name, roles, own[0]) { OwnPriors = own };
        }
    }
}
