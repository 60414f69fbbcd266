using Inference.Results;
using Inference.Stan.Evaluation;
using Inference.Stan.Library;
using Inference.Stan.Syntax;
using Inference.Stan.Values;

namespace Inference.Stan.Lowering;

/// <summary>Runs the parameters, transformed parameters and model blocks once on expressions, which declares them in a model.</summary>
internal sealed class LoweredProgram
{
    private readonly CompiledProgram _program;
    private readonly Frame _frame;

    // The statements that have become priors.
    private readonly HashSet<Statement> _declared = new(ReferenceEqualityComparer.Instance);

    /// <param name="program">The program.</param>
    /// <param name="slots">Its variables, with the data and the transformed data set. They are left as they are.</param>
    /// <param name="options">Its limit on loops, and what stops one.</param>
    public LoweredProgram(CompiledProgram program, Value[] slots, StanOptions options)
    {
        var terms = new ModelTerms(Model);
        var machine = new Machine(terms, new RandomStream(0), options.CancellationToken) { LoopLimit = options.LoopLimit };
        (_program, _frame, Unknowns) = (program, new(machine, [.. slots]), new(Model, machine));
        var priors = new Priors(program.Tree);
        using var shared = new SharedScalars();
        machine.Run(() =>
        {
            foreach (Declaration parameter in priors.Order)
            {
                Declare(parameter, priors.Of(parameter));
            }

            program.Run(Section.TransformedParameters, _frame);
            Array.ForEach(program.Tree.Declarations(Section.TransformedParameters), Track);
            program.Compiler.Compile(Slice.Without(program.Tree[Section.Model], _declared))(_frame);
            terms.Declare(machine, [.. Enum.GetValues<Section>().Where(section => section > Section.TransformedData)
                .SelectMany(program.Tree.Declarations).Select(declaration => declaration.Name)]);
        });
        HasParameters = Model.Priors.Count > 0;
        if (!HasParameters)
        {
            // The engine needs something to sample, and generated quantities a draw to be made for.
            Model.Parameter("unused__", Dist.Normal(0, 1));
        }
    }

    public Model Model { get; } = new() { FirstIndex = 1 };

    public Unknowns Unknowns { get; }

    public bool HasParameters { get; }

    public IReadOnlyCollection<Position> Unclassified => _frame.Machine.Unclassified;

    public Position? SkippedPrint => _frame.Machine.SkippedPrint;

    /// <summary>A warning for each mistake of the program's that the chains ran into.</summary>
    public IEnumerable<Finding> MistakesIn(Posterior posterior) =>
        from rejection in posterior.Chains.SelectMany(chain => chain.Rejections)
        where _frame.Machine.Mistakes.Any(mistake => ModelTerms.Cause(mistake.Site, mistake.Reason) == rejection.Key)
        group rejection.Value by rejection.Key into counts
        select Found.Model(
            "stan-failure",
            FormattableString.Invariant($"The program failed in {counts.Sum():N0} proposals after warm-up, at {counts.Key}."),
            "The draws leave out every value of the parameters at which it fails. Mend the program, or raise the limit on loops.");

    private void Declare(Declaration parameter, (Statement[] Densities, Slice Slice)? prior)
    {
        SizedType type = _program.TypeOf(parameter, _frame);
        Dictionary<string, Container> numbers = type.Leaves.ToDictionary(leaf => leaf.Name, leaf => leaf switch
        {
            { Count: 0, Declared.Name: "simplex" or "unit_vector", Sizes: [0] } when !leaf.ArraySizes.Contains(0) =>
                throw Fault.Error($"{leaf.Name} is a {leaf.Declared.Name}, so it needs at least one element."),
            { Count: 0 } => Matrices.Fill(Form.Vector, 0, 1, 0),
            _ => Declare(leaf, prior is var (densities, slice) ? PriorOf(leaf, parameter, densities, slice) : null, parameter.At),
        });
        Value value = _frame.Slots[parameter.Symbol.Slot] = type.Assemble(name => numbers[name]);
        foreach (Value element in type.Declared.IsStructured ? SizedType.Elements(value) : [])
        {
            _frame.Machine.IsHeldTo(type.Declared.Name == "positive_ordered" ? "ordered" : type.Declared.Name, element);
            _frame.Machine.IsHeldTo(type.Declared.Name is "cov_matrix" or "corr_matrix" ? "symmetric" : "", element);
        }
    }

    private Container Declare(SizedType leaf, Distribution? prior, Position at)
    {
        Value?[] bounds = [.. "lower upper offset multiplier".Split(' ').Select(name => _program.Bound(leaf, name, _frame))];
        _frame.Machine.At = at;
        return bounds switch
        {
            _ when leaf.Declared.IsStructured => Unknowns.Structured(leaf, prior),
            [_, _, null, null] => Unknowns.Bounded(leaf, prior, bounds[0], bounds[1]),
            _ => Unknowns.Shifted(leaf, bounds[2] ?? 0, bounds[3] ?? 1),
        };
    }

    private Distribution? PriorOf(SizedType leaf, Declaration parameter, Statement[] densities, Slice slice)
    {
        Call call = DensityCompiler.DensityOf(densities[0])!;
        Family family = Priors.FamilyOf(call)!;
        Value[]? arguments = family is Univariate
            ? PriorArguments.Find(leaf, parameter.Symbol.Slot, densities, _program.Compiler.Compile(slice.Statements), _frame)
            : ExpressionCompiler.Evaluate(_program.Compiler.Expressions.Compile(call.Children[1..]), _frame);
        if (arguments is null || (family is Univariate { HasMovingSupport: true } && !Array.TrueForAll(arguments, each => each.IsKnown)))
        {
            return null;
        }

        _frame.Machine.At = call.At;
        _declared.UnionWith(densities);
        if (family is Univariate single)
        {
            single.Check(_frame.Machine, arguments, first: 1, onlyKnown: true);
            return single.Make(leaf.Shape.Length == 0 ? arguments.Select(argument => argument[0]) : arguments);
        }

        Arithmetic.CommonShape([Matrices.Fill(Form.Array, leaf.Count, 1, 0), .. arguments]);
        _frame.Machine.Require(arguments[0].IsKnown ? arguments[0] : 1, Domain.Positive, $"The argument of {family.Name}");
        return family.Name switch
        {
            "dirichlet" => Dist.Dirichlet(arguments[0].Expr),
            "lkj_corr" => Dist.Lkj(leaf.Sizes[0], arguments[0].Expr),
            _ => Dist.LkjCholesky(leaf.Sizes[0], arguments[0].Expr),
        };
    }

    // The model goes on with the elements as they were computed, which the compiler can see through, and not with their joined vector.
    private void Track(Declaration declaration)
    {
        SizedType type = _program.TypeOf(declaration, _frame);
        foreach ((SizedType leaf, Value value) in type.Leaves.Zip(type.Split(_frame.Slots[declaration.Symbol.Slot])))
        {
            _ = leaf.Count == 0 ? null : Unknowns.Tracked(leaf, value);
        }
    }
}
