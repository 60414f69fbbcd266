using static System.FormattableString;

namespace Inference.Models.Household;

/// <summary>Refuses settings that make no sense, naming each by its key in the config.</summary>
internal static class OptionsCheck
{
    public static void Run(HouseholdOptions options)
    {
        Require.That(
            !(options.End < options.Start), Invariant($"The study's end, {options.End:O}, is before its start, {options.Start:O}."));
        Require.That(options.Surveillance is null || options.Seasonality is null, "Give either surveillance or seasonality, not both.");
        Require.That(options.RoleMixing is null || options.ContactMatrix is null, "Give either role_mixing or contact_matrix, not both.");
        Finite("delta", options.Delta);
        AtLeast("max_infections", options.MaxInfections ?? 1, 1);
        CheckSurveillance(options.Surveillance);
        Each("seasonality", options.Seasonality, (key, series) => Each(key, series, NotNegative));
        Each("role_mixing", options.RoleMixing, (key, row) => Each(key, row, NotNegative));
        Each("contact_matrix", options.ContactMatrix, (key, row) =>
        {
            int size = options.ContactMatrix!.Count;
            Require.That(
                row.Count == size, Invariant($"{key} has {row.Count} entries, but the matrix has {size} rows and must be square."));
            Each(key, row, NotNegative);
        });
        Each("immunity", options.Immunity, CheckDuration);
        Each("fit.roles", options.Fit.Roles, (key, role) => Require.That(role.Trim().Length > 0, $"{key} is blank. Name a role."));
        Each("fit.susceptibility", options.Fit.Susceptibility, CheckColumn);
        Each("fit.infectivity", options.Fit.Infectivity, CheckColumn);
        CheckCurves(options.Curves);
        CheckFit(options);
        CheckSimulation(options.Simulation);
        foreach (Response response in Enum.GetValues<Response>())
        {
            _ = ParameterSet.Create(options.Fit.Priors, response, ["", "any"], ["any"], ["any"]);
        }
    }

    /// <summary>The settings that are keyed by role, with a role that is not among those given.</summary>
    public static IEnumerable<string> UnknownRoles(HouseholdOptions options, IReadOnlyList<string> roles, bool simulation)
    {
        List<(string Key, IEnumerable<string>? Roles)> tables =
        [
            ("seasonality", options.Seasonality?.Keys),
            ("role_mixing", options.RoleMixing?.SelectMany(row => row.Value.Keys.Prepend(row.Key))),
            ("immunity", options.Immunity?.Keys),
            ("curves.log10", options.Curves.Log10?.Keys),
            ("curves.ct", options.Curves.Ct?.Keys),
            ("curves.within_host", options.Curves.WithinHost?.Keys),
        ];
        if (simulation)
        {
            HouseholdParameters parameters = options.Simulation.Parameters;
            tables.Add(("simulation.parameters.alpha_by_role", parameters.AlphaByRole?.Keys));
            tables.Add(("simulation.parameters.phi", parameters.Phi?.Keys));
            tables.Add(("simulation.parameters.kappa", parameters.Kappa?.Keys));
            tables.AddRange(
                options.Simulation.Covariates.Select(c => ($"The coverage of \"{c.Name}\"", (IEnumerable<string>?)c.Coverage.Keys)));
        }

        return tables.SelectMany(table => (table.Roles ?? []).Distinct()
            .Where(role => !roles.Append(ByRole.Default).Contains(role, ByRole.Alike))
            .Select(role => $"{table.Key} names the role \"{role}\", but the roles are {string.Join(", ", roles)}."));
    }

    public static void CheckParameters(HouseholdParameters parameters)
    {
        const string Key = "simulation.parameters.";
        NotNegative(Key + "alpha", parameters.Alpha);
        NotNegative(Key + "beta1", parameters.Beta1);
        NotNegative(Key + "beta2", parameters.Beta2);
        Positive(Key + "vl_midpoint", parameters.VlMidpoint ?? 1);
        Positive(Key + "vl_slope", parameters.VlSlope ?? 1);
        Positive(Key + "gen_shape", parameters.GenShape);
        Positive(Key + "gen_rate", parameters.GenRate);
        Each(Key + "alpha_by_role", parameters.AlphaByRole, NotNegative);
        Each(Key + "phi", parameters.Phi, NotNegative);
        Each(Key + "kappa", parameters.Kappa, NotNegative);
        Each(Key + "beta_susc", parameters.BetaSusc, Finite);
        Each(Key + "beta_inf", parameters.BetaInf, Finite);
    }

    private static void CheckFit(HouseholdOptions options)
    {
        HouseholdFitOptions fit = options.Fit;
        Require.That(
            fit is not { Infections: InfectionModel.Hidden, Convention: HouseholdConvention.Hhbayes },
            "HHBayes has no hidden infections. Choose either the hhbayes convention or hidden infections.");
        Number(
            "fit.infectious_shape", fit.InfectiousShape ?? 1, fit.InfectiousShape is null or (> 0 and <= 1000), "above 0 and at most 1000");
        Number("fit.detection_delay", fit.DetectionDelay ?? 1, fit.DetectionDelay is null or (>= 0 and <= 6), "from 0 to 6");
        Finite("fit.detection_threshold", fit.DetectionThreshold ?? 0);
        Each("fit.categories", fit.Categories, CheckColumn);
        Each("fit.columns.age_bands", fit.Columns.AgeBands, Positive);
        Require.That(
            fit.Columns.AgeBands is not { } bands || (bands.Count > 0 && bands.Zip(bands.Skip(1)).All(pair => pair.First < pair.Second)),
            "The age bands must be the rising ages at which each band after the first starts, such as 5,18,65.");
        _ = HistoryParameters.Blocks(options, options.ViralScale ?? ViralScale.Log10, ["any"]).Count;
    }

    private static void CheckSurveillance(IReadOnlyList<SurveillanceCount>? counts)
    {
        Require.That(counts is not { Count: 0 }, "surveillance has no counts. Give at least one, or leave it out.");
        Each("surveillance", counts, (key, count) =>
        {
            Require.That(count.Date is null != count.DayIndex is null, $"{key} needs either a date or a day_index.");
            NotNegative(key + ".cases", count.Cases);
        });
    }

    private static void CheckCurves(ViralCurves curves)
    {
        Require.That(
            curves.WithinHost is null || curves.Model == CurveModel.Ode,
            "curves.within_host would have no effect. Set curves.model to \"ode\", or leave it out.");
        Each("curves.log10", curves.Log10, (key, curve) => CheckAll(
            key, ("v_p", curve.Peak), ("t_p", curve.PeakDay), ("lambda_g", curve.Growth), ("lambda_d", curve.Decay)));
        Each("curves.ct", curves.Ct, (key, curve) => CheckAll(
            key, ("c_peak", curve.Peak), ("t_peak", curve.PeakDay), ("r", curve.Growth), ("d", curve.Decay)));
        Each("curves.within_host", curves.WithinHost, (key, c) =>
        {
            Positive(key + ".theta_f", c.ThetaF);
            CheckAll(key, ("beta", c.Beta), ("phi_r", c.PhiR), ("rho_r", c.RhoR), ("k1", c.K1), ("delta0", c.Delta0), ("delta1", c.Delta1));
            CheckAll(key, ("p_i", c.PI), ("delta_v", c.DeltaV), ("delta_f", c.DeltaF), ("a", c.A), ("b0", c.B0));
            CheckAll(key, ("sigma_b", c.SigmaB), ("tau", c.Tau));
        });

        static void CheckAll(string key, params (string Name, double Value)[] values) =>
            Array.ForEach(values, value => NotNegative($"{key}.{value.Name}", value.Value));
    }

    private static void CheckSimulation(HouseholdSimulationOptions simulation)
    {
        AtLeast("simulation.households", simulation.Households, 1);
        AtLeast("simulation.test_interval", simulation.TestInterval, 1);
        Chance("simulation.sensitivity", simulation.Sensitivity);
        Chance("simulation.specificity", simulation.Specificity);
        NotNegative("simulation.vl_noise", simulation.VlNoise);
        NotNegative("simulation.vl_spread", simulation.VlSpread);
        Finite("simulation.detection_threshold", simulation.DetectionThreshold ?? 0);
        CheckDuration("simulation.infectious_period", simulation.InfectiousPeriod);
        CheckParameters(simulation.Parameters);
        Each("simulation.profile", simulation.Profile, (key, chances) =>
        {
            Each(key, chances, Chance);
            Require.That(
                Math.Abs(chances.Sum() - 1) < 1e-6, Invariant($"The chances in {key} add up to {chances.Sum():G6}, but must add up to 1."));
        });
        Require.That(
            simulation.Profile?.Values.Any(chances => chances[0] < 0.999) ?? true,
            "simulation.profile leaves almost every household empty. Give some role a real chance of having a member.");
        Require.That(
            simulation.Profile?.Keys.All(role => role.Length > 0 && role == role.Trim()) ?? true,
            "A role in simulation.profile is blank, or starts or ends with a space.");
        Require.That(
            simulation.Profile?.Keys.Distinct(ByRole.Alike).Count() == simulation.Profile?.Count,
            "Two roles in simulation.profile differ only in letter case. Keep one.");

        var taken = new HashSet<string>(Columns.All, StringComparer.OrdinalIgnoreCase);
        Each("simulation.covariates", simulation.Covariates, (key, covariate) =>
        {
            Require.That(
                !string.IsNullOrWhiteSpace(covariate.Name) && taken.Add(covariate.Name),
                $"{key}.name is \"{covariate.Name}\", which is blank or the name of another column. Choose another.");
            Each(key + ".coverage", covariate.Coverage, Chance);
            Number(key + ".efficacy", covariate.Efficacy, covariate.Efficacy <= 1, "at most 1 (a fraction, not a percentage)");
        });
    }

    private static void CheckColumn(string key, string name) => Require.That(name.Trim().Length > 0, $"{key} is blank. Name a column.");

    private static void CheckDuration(string key, GammaDays days)
    {
        Number(key + ".shape", days.Shape, days.Shape is > 0 and <= 1e6, "above 0 and at most 1e6");
        Positive(key + ".scale", days.Scale);
    }

    private static void Each<T>(string key, IReadOnlyDictionary<string, T>? table, Action<string, T> check)
    {
        foreach ((string name, T entry) in table ?? Enumerable.Empty<KeyValuePair<string, T>>())
        {
            Require.That(entry is not null, $"{key}.{name} is null. Give it a value or leave it out.");
            check($"{key}.{name}", entry);
        }
    }

    private static void Each<T>(string key, IReadOnlyList<T>? list, Action<string, T> check)
    {
        for (int i = 0; i < list?.Count; i++)
        {
            string place = Invariant($"{key}[{i}]");
            Require.That(list[i] is not null, $"{place} is null. Give it a value or leave it out.");
            check(place, list[i]);
        }
    }

    private static void Finite(string key, double value) => Number(key, value, true, "a finite number");

    private static void NotNegative(string key, double value) => Number(key, value, value >= 0, "0 or more");

    private static void Positive(string key, double value) => Number(key, value, value > 0, "above 0");

    private static void Chance(string key, double value) => Number(key, value, value is >= 0 and <= 1, "from 0 to 1");

    private static void AtLeast(string key, int value, int least) => Number(key, value, value >= least, Invariant($"at least {least}"));

    private static void Number(string key, double value, bool valid, string expected)
    {
        if (!valid || !double.IsFinite(value))
        {
            throw new InputException(Invariant($"{key} is {value}, but must be {expected}."));
        }
    }
}
