using Inference.Models.Tables;
using static Inference.Dist;

namespace Inference.Models.Tests.Tables;

public class ColumnDataTests
{
    private readonly Table _table = Table.Parse("dose,weight,ill,town\n1,60.5,yes,a\n2,,no,b\n4,71,,c\n");

    [Fact]
    public void ColumnsAreObservedWithTheirBlanks()
    {
        (Model columns, Model arrays) = (new(), new());
        Expr a = columns.Parameter("a", Flat()), b = arrays.Parameter("b", Flat());
        columns.Observe("ill", BernoulliLogit(a * _table["dose"].ToExpr()), _table["ill"]);
        columns.AddLogDensity(a * columns.Impute("weight", Normal(65, 5), _table["weight"]));
        arrays.Observe("ill", BernoulliLogit(b * [1, 2, 4]), new int?[] { 1, 0, null });
        arrays.AddLogDensity(b * arrays.Impute("weight", Normal(65, 5), [60.5, null, 71]));
        Gradients.Agree(arrays.Compile(), columns.Compile(), [0.3, 62]);
    }

    [Fact]
    public void ACellThatIsNoNumberIsNamed()
    {
        Assert.Contains("weight", Assert.Throws<InputException>(() => _table["weight"].ToExpr()).Message, StringComparison.Ordinal);
        Assert.Throws<InputException>(() => new Model().Observe("town", Normal(0, 1), _table["town"]));
    }
}
