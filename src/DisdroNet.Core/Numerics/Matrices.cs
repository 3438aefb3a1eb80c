using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace DisdroNet.Core.Numerics;

/// <summary>Symmetric positive-definite matrices: through MathNet, but for the many small ones whose cost would be its overhead.</summary>
internal static class Matrices
{
    /// <summary>The share by which the diagonal is raised, so that rounding cannot make a pivot negative.</summary>
    private const double Ridge = 1e-10;

    /// <summary>L, with L·Lᵀ the matrix.</summary>
    public static Cholesky<double> Factorise(int size, Func<int, int, double> matrixAt) =>
        Matrix<double>.Build.Dense(size, size, (i, j) => i == j ? matrixAt(i, i) * (1 + Ridge) : matrixAt(i, j)).Cholesky();

    /// <summary>Adds a multiple of the products of every two values.</summary>
    public static void AddOuter(double[,] sums, double[] values, double factor)
    {
        for (var i = 0; i < values.Length; i++)
        {
            for (var j = 0; values[i] != 0 && j < values.Length; j++)
            {
                sums[i, j] += factor * values[i] * values[j];
            }
        }
    }

    /// <summary>
    /// Regresses every variable of a matrix of products on one, in place. The swept variables' rows then hold the coefficients,
    /// their own block minus the covariance of these, and the rest the products of the residuals.
    /// </summary>
    public static void Sweep(double[,] products, int variable)
    {
        var (size, pivot) = (products.GetLength(0), products[variable, variable]);
        var column = Numeric.Tabulate(size, i => products[i, variable]);
        AddOuter(products, column, -1 / pivot);
        for (var i = 0; i < size; i++)
        {
            products[i, variable] = products[variable, i] = (i == variable ? -1 : column[i]) / pivot;
        }
    }

    /// <summary>L⁻¹ times the rows, for a matrix with a row and a column for each of them.</summary>
    public static double[][] Whiten(List<double[]> rows, Func<int, int, double> matrixAt)
    {
        // L⁻ᵀ = (L·Lᵀ)⁻¹·L
        var cholesky = Factorise(rows.Count, matrixAt);
        var inverse = cholesky.Solve(cholesky.Factor);
        var whitened = new double[rows.Count][];
        for (var i = 0; i < rows.Count; i++)
        {
            whitened[i] = new double[rows[i].Length];
            for (var j = 0; j <= i; j++)
            {
                Numeric.AddScaled(whitened[i], rows[j], inverse[j, i]);
            }
        }

        return whitened;
    }
}
