using Inference.Numerics;

namespace Inference.Graph;

/// <summary>X with A X = B, for a square A. B has size x columns.</summary>
internal sealed record LinearSolve(int Size, int Columns) : Operation
{
    public static Node Inverse(Node matrix, int size) => new(
        new LinearSolve(size, size), Shape.Matrix(size, size), matrix,
        Nodes.Constant([.. Enumerable.Range(0, size * size).Select(i => i % (size + 1) == 0 ? 1.0 : 0)]));

    public override Action Bind(KernelContext context)
    {
        var factor = new LuFactor(Size);
        return () =>
        {
            if (factor.TryFactor(context[0]))
            {
                factor.Solve(context[1], context.Result.Span, Columns);
            }
            else
            {
                context.Fail("a matrix was singular");
            }
        };
    }

    public override Node?[] Adjoints(Pullback pullback)
    {
        Node x = pullback.Node, right = new(this, x.Shape, Nodes.Transpose(x[0], Size, Size), pullback.Adjoint);
        return pullback.Each(k => k == 1 ? right : -new MatrixProduct(Size, Columns, Size).Of(right, Nodes.Transpose(x, Size, Columns)));
    }

    // Elimination, in which each row in turn swaps with the pivot's if it is the larger.
    public override Node[] Unroll(Node node, Node[][] arguments)
    {
        Node[][] rows = [.. arguments[0].Chunk(Size).Zip(arguments[1].Chunk(Columns), (a, b) => (Node[])[.. a, .. b])];
        for (int j = 0; j < Size; j++)
        {
            for (int i = j + 1; i < Size; i++)
            {
                Node swaps = Functions.StopGradient.Of(Functions.Less.Of(Functions.Abs.Of(rows[j][j]), Functions.Abs.Of(rows[i][j])));
                (rows[j], rows[i]) = (Choose(swaps, rows[i], rows[j]), Choose(swaps, rows[j], rows[i]));
            }

            Node[] pivot = rows[j];
            pivot = rows[j] = Array.ConvertAll(pivot, cell => cell / pivot[j]);
            rows = [.. rows.Select((row, i) => i == j ? row : [.. row.Zip(pivot, (cell, above) => cell - (row[j] * above))])];
        }

        return [.. rows.SelectMany(row => row[Size..])];

        static Node[] Choose(Node condition, Node[] a, Node[] b) => [.. a.Zip(b, (x, y) => Functions.Where.Of(condition, x, y))];
    }
}

/// <summary>The log of the absolute value of the determinant; minus infinity for a singular matrix.</summary>
internal sealed record LogDeterminant(int Size) : Operation
{
    public override Action Bind(KernelContext context)
    {
        var factor = new LuFactor(Size);
        return () =>
        {
            factor.TryFactor(context[0]);
            context.Result.Span[0] = factor.LogDeterminant;
        };
    }

    public override Node?[] Adjoints(Pullback pullback) =>
        [pullback.Times(LinearSolve.Inverse(Nodes.Transpose(pullback.Node[0], Size, Size), Size))];
}
