from django.urls import path
from django.views.generic import RedirectView

urlpatterns = [
    path("messages/<int:pk>/", RedirectView.as_view(url="/"), {"access": "focal-point"}, name="message"),
]
