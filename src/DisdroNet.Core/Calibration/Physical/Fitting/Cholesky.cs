namespace DisdroNet.Core.Calibration.Physical.Fitting;

/// <summary>The factor L of a small symmetric positive-definite matrix L·Lᵀ.</summary>
internal sealed class Cholesky
{
    /// <summary>The least share of a diagonal element that may be left of it, so that rounding cannot make a pivot negative.</summary>
    private const double LeastPivot = 1e-14;

    private readonly int size;

    /// <param name="matrix">Only the lower triangle is read.</param>
    public Cholesky(double[,] matrix)
    {
        size = matrix.GetLength(0);
        Lower = new double[size, size];
        for (var row = 0; row < size; row++)
        {
            for (var column = 0; column <= row; column++)
            {
                var rest = matrix[row, column];
                for (var k = 0; k < column; k++)
                {
                    rest -= Lower[row, k] * Lower[column, k];
                }

                Lower[row, column] = row == column ? Math.Sqrt(Math.Max(rest, LeastPivot * matrix[row, row])) : rest / Lower[column, column];
            }
        }
    }

    public double[,] Lower { get; }

    public double[] Solve(double[] right)
    {
        var solution = (double[])right.Clone();
        for (var row = 0; row < size; row++)
        {
            for (var k = 0; k < row; k++)
            {
                solution[row] -= Lower[row, k] * solution[k];
            }

            solution[row] /= Lower[row, row];
        }

        for (var row = size - 1; row >= 0; row--)
        {
            for (var k = row + 1; k < size; k++)
            {
                solution[row] -= Lower[k, row] * solution[k];
            }

            solution[row] /= Lower[row, row];
        }

        return solution;
    }

    /// <summary>One column of the matrix's inverse.</summary>
    public double[] InverseColumn(int column)
    {
        var unit = new double[size];
        unit[column] = 1;
        return Solve(unit);
    }
}
