using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace DisdroNet.Server.Storage.Migrations
{
    /// <inheritdoc />
    public partial class Refits : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.AddColumn<bool>(
                name: "is_awaited",
                table: "pending_calibrations",
                type: "boolean",
                nullable: false,
                defaultValue: false);

            migrationBuilder.AddColumn<long>(
                name: "unused_drops",
                table: "pending_calibrations",
                type: "bigint",
                nullable: false,
                defaultValue: 0L);

            migrationBuilder.AddColumn<double>(
                name: "unused_gauge_depth_m",
                table: "pending_calibrations",
                type: "double precision",
                nullable: false,
                defaultValue: 0.0);

            migrationBuilder.CreateTable(
                name: "refit_margins",
                columns: table => new
                {
                    station_id = table.Column<string>(type: "text", nullable: false),
                    drops = table.Column<long>(type: "bigint", nullable: false),
                    gauge_depth_m = table.Column<double>(type: "double precision", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_refit_margins", x => x.station_id);
                });
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropTable(
                name: "refit_margins");

            migrationBuilder.DropColumn(
                name: "is_awaited",
                table: "pending_calibrations");

            migrationBuilder.DropColumn(
                name: "unused_drops",
                table: "pending_calibrations");

            migrationBuilder.DropColumn(
                name: "unused_gauge_depth_m",
                table: "pending_calibrations");
        }
    }
}
