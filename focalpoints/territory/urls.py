from django.urls import path
from django.views.generic import RedirectView

urlpatterns = [
    path("", RedirectView.as_view(pattern_name="events"), {"access": "focal-point"}, name="home"),
    path(
        "territories/<slug:slug>/", RedirectView.as_view(url="/"), {"access": "focal-point"}, name="territory"
    ),
]
