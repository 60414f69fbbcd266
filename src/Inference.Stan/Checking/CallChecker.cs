using Inference.Common;
using Inference.Stan.Library;
using Inference.Stan.Syntax;

namespace Inference.Stan.Checking;

/// <summary>Picks the overload that a call means, and checks that the call may stand where it does.</summary>
/// <param name="scope">Where the calls are.</param>
/// <param name="unsupported">Gets the calls that are valid but cannot be run.</param>
internal sealed class CallChecker(Scope scope, List<Call> unsupported)
{
    private const int SignaturesShown = 6;

    private static readonly Dictionary<string, string> Removed = new()
    {
        ["increment_log_prob"] = "target += ...",
        ["get_lp"] = "target()",
    };

    private static readonly string[] Complex =
    [
        "to_complex", "get_real", "get_imag", "arg", "conj", "norm", "proj", "polar", "fft", "fft2", "inv_fft", "inv_fft2", "eigenvalues",
        "eigenvectors", "eigendecompose", "complex_schur_decompose", "complex_schur_decompose_t", "complex_schur_decompose_u",
    ];

    public bool Exists(string name) => scope.Functions.Contains(name) || Catalogue.All[name].Count > 0;

    public void RequireKnown(Call call)
    {
        string name = Suffixes.Normalised(call.Name);
        if (Exists(name) || name == "target")
        {
            return;
        }

        if (Complex.Contains(name) || name.StartsWith("laplace_", StringComparison.Ordinal) || name == "generate_laplace_options")
        {
            throw call.At.Refusal($"{name} is not supported, as neither complex numbers nor the embedded Laplace approximation are.");
        }

        string stem = name[..Math.Max(0, name.LastIndexOf('_'))];
        string? meant = Array.Find([name + "_lpdf", name + "_lpmf", stem + "_lpdf", stem + "_lpmf"], Exists);
        meant = Suffixes.Has(name, "_rng", "_cdf", "_lcdf", "_lccdf") ? null : meant;
        meant ??= Spelling.Nearest(name, [.. scope.Functions.Select(group => group.Key), .. Catalogue.All.Names]);
        throw call.At.Error(Removed.TryGetValue(name, out string? instead)
            ? $"{name} was removed from Stan. Write {instead} instead."
            : $"There is no function {name}.{(meant is null ? "" : $" Did you mean {meant}?")}");
    }

    /// <summary>The type of a call whose arguments have theirs.</summary>
    public StanType Check(Call call)
    {
        bool takesBar = Suffixes.Has(call.Name, Suffixes.Conditional) || (call.HasBar && Suffixes.Has(call.Name, "_unnorm"));
        // Before Stan 2.33 a CDF could be written with a comma.
        if (call.HasBar != takesBar && (call.HasBar || (call.Children.Length > 1 && !Suffixes.Has(call.Name, "_cdf"))))
        {
            throw call.At.Error(takesBar ? $"{call.Name} needs a | after its first argument." : $"{call.Name} takes no |. Write a comma.");
        }

        CheckPlace(call.At, call.Name);
        if (call is { Name: "target", Children: [] })
        {
            return StanType.Real;
        }

        string name = Suffixes.Normalised(call.Name);
        StanType[] types = [.. call.Children.Select(argument => argument.Type)];
        Overload? overload = Catalogue.All.Find(name, types);

        // The library's own function wins over one of the program's that could be reached only by promoting integers.
        call.Function = Best(call.At, name, types) is { } own && (overload is null || StanType.CostOf(own.Types, types) == 0
            || !overload.Signature.Match(types)!.HoldsInts) ? own : null;
        if (call.Function is null && overload is null)
        {
            throw call.At.Error(Mismatch(name, types));
        }

        for (int i = 0; i < types.Length; i++)
        {
            if (!call.Children[i].IsData && (call.Function?.Arguments[i].IsData ?? overload!.Signature.NeedsData(i)))
            {
                throw call.Children[i].At.Error(
                    $"Argument {i + 1} of {name} must be data. Compute it in transformed data, "
                    + "or mark a function's own argument with data.");
            }
        }

        if (call.Function is { } function)
        {
            return function.Returns;
        }

        if (overload!.Callback is { } callback)
        {
            CheckCallback(call, callback(types));
        }

        unsupported.AddRange(overload.Body is null ? [call] : []);
        return overload.Signature.Match(types)!;
    }

    /// <summary>The program's own function that needs the fewest promotions, if any fits.</summary>
    public FunctionDefinition? Best(Position at, string name, StanType[] types)
    {
        FunctionDefinition[] best = [.. scope.Functions[name].GroupBy(function => StanType.CostOf(function.Types, types))
            .Where(group => group.Key >= 0).MinBy(group => group.Key)?.AsEnumerable() ?? []];
        return best.Length < 2 ? best.FirstOrDefault()
            : throw at.Error(
                $"This call fits {best[0]} and {best[1]} equally well. Write the integers that are meant as reals with a point.");
    }

    private void CheckPlace(Position at, string name)
    {
        Section section = scope.Section;
        string? places = name switch
        {
            _ when Suffixes.Has(name, "_rng") && section is not (Section.TransformedData or Section.GeneratedQuantities)
                && !scope.IsInFunction("_rng") => "transformed data, generated quantities and functions whose names end in _rng",
            _ when (Suffixes.Has(name, "_lp") || name == "target") && section is not (Section.Model or Section.TransformedParameters)
                && !scope.IsInFunction("_lp") => "transformed parameters, the model and functions whose names end in _lp",
            _ when Suffixes.Has(name, Suffixes.Unnormalised) && section != Section.Model
                && !scope.IsInFunction(["_lp", .. Suffixes.Density]) => "the model and functions whose names end in _lpdf, _lpmf or _lp",
            _ when Suffixes.Has(name, "_jacobian") && section != Section.TransformedParameters
                && !scope.IsInFunction("_jacobian") => "transformed parameters and functions whose names end in _jacobian",
            _ => null,
        };
        if (places is not null)
        {
            throw at.Error($"{name} can be called only in {places}.");
        }
    }

    private void CheckCallback(Call call, (StanType[] Takes, StanType Returns) wanted)
    {
        var passed = (Variable)call.Children[0];
        bool sums = call.Name.StartsWith("reduce_sum", StringComparison.Ordinal);
        if (Suffixes.Has(passed.Name, "_rng", "_lp", "_jacobian")
            || (!sums && Suffixes.Has(passed.Name, [.. Suffixes.Density, .. Suffixes.Unnormalised])))
        {
            throw passed.At.Error($"{call.Name} needs a plain function, which {passed.Name} is not.");
        }

        CheckPlace(passed.At, passed.Name);
        passed.Function = Best(passed.At, Suffixes.Normalised(passed.Name), wanted.Takes);
        if (passed.Function is not { } function || function.Returns != wanted.Returns)
        {
            throw passed.At.Error(
                $"Here {call.Name} needs a function that takes ({string.Join(", ", wanted.Takes.AsEnumerable())}) and returns "
                + $"{wanted.Returns}, "
                + $"but there is "
                + $"{string.Join(" and ", scope.Functions[Suffixes.Normalised(passed.Name)].Select(each => $"{each.Returns} {each}"))}.");
        }
    }

    private string Mismatch(string name, StanType[] types)
    {
        string given = string.Join(", ", types.AsEnumerable());
        string[] forms = [.. scope.Functions[name].Select(each => each.ToString()[name.Length..]),
            .. Catalogue.All[name].Select(each => $"{each.Signature}")];
        string cure = name switch
        {
            "*" or "/" or "^" when Catalogue.All.Find("." + name, types) is not null => $"To work element by element, write .{name}.",
            "+" or "-" or "*" or "/" or ".*" or "./" when types.Any(type => type.Dimensions > 0) =>
                "Arrays have no arithmetic: use to_vector.",
            "+" or "-" or ".*" or "./" when types.Contains(StanType.RowVector) && types.Contains(StanType.Vector) =>
                "Transpose one with '.",
            _ => $"It takes {string.Join("; ", forms.Take(SignaturesShown))}{(forms.Length > SignaturesShown ? "; and more" : "")}.",
        };
        return $"{(char.IsLetter(name[0]) ? name : $"The operator {name}")} cannot take ({given}). {cure}";
    }
}
